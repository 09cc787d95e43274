//go:build unix

package program

import (
	"bytes"
	"fmt"
	"os/exec"
	"syscall"
)

func shell(command string) *exec.Cmd { return exec.Command("/bin/sh", "-c", command) }

// start runs cmd in a process group of its own, and returns what ends that group.
// The terminal's Ctrl-C does not reach the group, so it cannot pass for a crash.
func start(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Process.Kill() // it may have left the group
	}, nil
}

// notFound knows the statuses with which a POSIX shell says that it could not run a command.
func notFound(status int) bool { return status == 126 || status == 127 }

// Check reports a command line that the shell cannot read. It runs none of it.
func Check(command string) error {
	if said, err := exec.Command("/bin/sh", "-n", "-c", command).CombinedOutput(); err != nil {
		return fmt.Errorf("the shell cannot read it (%w): %q", err, bytes.TrimSpace(said))
	}
	return nil
}
