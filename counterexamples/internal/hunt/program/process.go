package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

// A process is a running program, with our ends of its pipes.
type process struct {
	stdin, stdout, stderr *os.File
	said                  tail           // its error output
	pumps                 sync.WaitGroup // the goroutines that use the pipes

	cmd    *exec.Cmd
	kill   func()
	exited chan struct{}
	status error // once it has exited
}

// launch gives a command line to the system's shell.
func launch(command string) (*process, error) {
	// Pipes of our own let the wait for the program end while a child of it still holds them.
	var ours, theirs [3]*os.File
	defer closeAll(theirs[:])
	for k := range ours {
		var err error
		if ours[k], theirs[k], err = os.Pipe(); err != nil {
			closeAll(ours[:])
			return nil, err
		}
	}
	ours[0], theirs[0] = theirs[0], ours[0]
	cmd := shell(command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs[0], theirs[1], theirs[2]
	kill, err := start(cmd)
	if err != nil {
		closeAll(ours[:])
		return nil, fmt.Errorf("cannot start %s: %w", cmd.Path, err)
	}
	p := &process{stdin: ours[0], stdout: ours[1], stderr: ours[2], cmd: cmd, kill: kill, exited: make(chan struct{})}
	p.pumps.Go(func() { _, _ = io.Copy(&p.said, p.stderr) })
	go func() {
		p.status = cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

// stop ends the shell and what that has started, and waits for what is left in the pipes.
func (p *process) stop(ctx context.Context) {
	p.kill()
	<-p.exited
	_ = p.stdin.Close()
	closeOutputs := func() { closeAll([]*os.File{p.stdout, p.stderr}) }
	defer closeOutputs()
	giveUp := time.AfterFunc(drainTime, closeOutputs)
	defer giveUp.Stop()
	defer context.AfterFunc(ctx, closeOutputs)()
	p.pumps.Wait()
}

// ending tells how a process has exited.
func (p *process) ending() (ending Ending, status string, err error) {
	switch {
	case p.status == nil:
		return Finished, "", nil
	case p.cmd.ProcessState == nil:
		return Crashed, "", errors.Join(errors.New("lost track of the program"), p.status)
	case notFound(p.cmd.ProcessState.ExitCode()):
		return NotFound, p.status.Error(), nil
	}
	return Crashed, p.status.Error(), nil
}

// closeAll closes files, some of which may be nil or closed already.
func closeAll(files []*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

// A tail keeps the last keptErrors bytes written to it, since the reason for a crash comes last.
type tail struct {
	kept    []byte
	dropped bool
}

func (t *tail) Write(p []byte) (int, error) {
	t.kept = append(t.kept, p...)
	if extra := len(t.kept) - keptErrors; extra > 0 {
		t.kept, t.dropped = append(t.kept[:0], t.kept[extra:]...), true
	}
	return len(p), nil
}

func (t *tail) String() string {
	if t.dropped {
		return "..." + string(t.kept)
	}
	return string(t.kept)
}
