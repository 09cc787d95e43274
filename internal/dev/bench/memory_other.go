//go:build !linux

package bench

import "os"

// Peak memory is measured on Linux only.

func forgetPeakMemory() {}

func peakMemory(*os.ProcessState) string { return "n/a" }
