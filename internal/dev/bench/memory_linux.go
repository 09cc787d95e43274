package bench

import (
	"fmt"
	"os"
	"runtime/debug"
	"syscall"
)

// forgetPeakMemory resets this process's own peak, which a child would inherit.
// If that fails, the child's figure is only too high.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
}

func peakMemory(state *os.ProcessState) string {
	return fmt.Sprintf("%d MiB", state.SysUsage().(*syscall.Rusage).Maxrss>>10)
}
