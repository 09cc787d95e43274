package program

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"regexp"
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

var (
	firstWord = regexp.MustCompile(`^\s*(?:"([^"%]+)"|([^\s"%&|<>()@^]+))(?:\s|$)`)
	builtIn   = regexp.MustCompile(`(?i)^(call|cd|chdir|echo|exit|for|if|pushd|set|setlocal|start|type|\w:)$`)
)

// Check reports a command line that starts with a program that does not exist. It runs none of it.
// The exit status of cmd.exe does not always tell that from a crash.
func Check(command string) error {
	match := firstWord.FindStringSubmatch(command)
	if match == nil || builtIn.MatchString(match[2]) {
		return nil
	}
	if _, err := exec.LookPath(match[1] + match[2]); err != nil && !errors.Is(err, exec.ErrDot) {
		return err
	}
	return nil
}
