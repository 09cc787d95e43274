package program

import (
	"cmp"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

func shell(command string) *exec.Cmd {
	cmd := exec.Command(cmp.Or(os.Getenv("COMSPEC"), "cmd.exe"))
	// With /S, cmd.exe strips the outer quotes and reads the rest as it was typed.
	// The console's Ctrl-C does not reach a new process group, so it cannot pass for a crash.
	cmd.SysProcAttr = &syscall.SysProcAttr{
		CmdLine:       syscall.EscapeArg(cmd.Path) + ` /D /S /C "` + command + `"`,
		CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP,
	}
	return cmd
}

// start runs cmd in a job object, and returns what ends that job. Where no job can be had, it ends the shell alone.
func start(cmd *exec.Cmd) (kill func(), err error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return func() { _ = cmd.Process.Kill() }, nil
	}
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	return func() {
		_ = windows.TerminateJobObject(job, 1)
		_ = windows.CloseHandle(job)
		_ = cmd.Process.Kill()
	}, nil
}

// notFound knows the status with which cmd.exe says that it could not run a command.
func notFound(status int) bool { return status == 9009 }

// CheckSyntax reports nothing, since cmd.exe cannot read a command line without running it.
func CheckSyntax(string) error { return nil }
