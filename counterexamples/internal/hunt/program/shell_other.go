//go:build !unix && !windows

package program

import (
	"errors"
	"os/exec"
)

func shell(command string) *exec.Cmd { return exec.Command("sh", "-c", command) }

func start(*exec.Cmd) (func(), error) { return nil, errors.ErrUnsupported }

func notFound(int) bool { return false }

// Check reports that this system has no shell.
func Check(string) error { return errors.ErrUnsupported }
