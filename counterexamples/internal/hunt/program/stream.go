package program

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"sync"
	"time"
)

// A Stream exchanges lines with running copies of a program: one line of output for each line of input.
// It starts a copy whenever none is free, so there are as many as there are callers at once.
type Stream struct {
	Command string
	Limit   time.Duration // for one answer

	mu   sync.Mutex
	free []*session
}

// Ask gives a line, which ends in its line break, to a free copy. In the result, Output is the next line that is not blank.
// A copy that gives none is ended, and only then does the result have its error output. The error is as that of [Run].
func (s *Stream) Ask(ctx context.Context, line []byte) (Result, error) {
	c, err := s.take()
	if err != nil {
		return Result{}, err
	}
	result, running, err := c.ask(ctx, line, s.Limit)
	if running {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.free = append(s.free, c)
	}
	return result, err
}

// AskAlone is Ask with a copy that sees no other line. The result always has its error output.
func (s *Stream) AskAlone(ctx context.Context, line []byte) (Result, error) {
	c, err := newSession(s.Command)
	if err != nil {
		return Result{}, err
	}
	result, running, err := c.ask(ctx, line, s.Limit)
	if running {
		result.Errors = c.close(ctx)
	}
	return result, err
}

func (s *Stream) take() (*session, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.free) == 0 {
		return newSession(s.Command)
	}
	c := s.free[0]
	s.free = s.free[1:]
	return c, nil
}

// Close gives each copy the end of its input and a moment to finish, and then ends it. No call of Ask may be running.
func (s *Stream) Close() {
	var closing sync.WaitGroup
	for _, c := range s.free {
		closing.Go(func() {
			_ = c.stdin.Close()
			select {
			case <-c.exited:
			case <-time.After(drainTime):
			}
			c.close(context.Background())
		})
	}
	closing.Wait()
	s.free = nil
}

// A session is one copy of the program.
type session struct {
	*process
	lines   chan []byte // its output; closed at the end of that
	flooded bool        // once lines is closed: a line was too long
	closed  chan struct{}
}

func newSession(command string) (*session, error) {
	p, err := launch(command)
	if err != nil {
		return nil, err
	}
	c := &session{process: p, lines: make(chan []byte), closed: make(chan struct{})}
	c.pumps.Go(c.readLines)
	return c, nil
}

func (c *session) readLines() {
	defer close(c.lines)
	scanner := bufio.NewScanner(c.stdout)
	scanner.Buffer(nil, MaxOutput+1)
	for scanner.Scan() {
		if len(bytes.TrimSpace(scanner.Bytes())) == 0 {
			continue
		}
		select {
		case c.lines <- bytes.Clone(scanner.Bytes()):
		case <-c.closed:
			return
		}
	}
	c.flooded = errors.Is(scanner.Err(), bufio.ErrTooLong)
}

// close ends the copy, and returns its error output.
func (c *session) close(ctx context.Context) string {
	close(c.closed)
	c.stop(ctx)
	return c.said.String()
}

// ask exchanges one line. Unless it reports that the copy may be asked again, that is closed.
func (c *session) ask(ctx context.Context, line []byte, limit time.Duration) (result Result, running bool, err error) {
	written := make(chan struct{})
	c.pumps.Go(func() {
		_, _ = c.stdin.Write(line) // a program that has died is seen by its output
		close(written)
	})
	result, err = c.await(ctx, limit)
	if result.Output != nil {
		select {
		case <-written:
			return result, true, nil
		case <-time.After(drainTime): // it answers without reading
		}
	}
	result.Errors = c.close(ctx)
	return result, false, cmp.Or(ctx.Err(), err)
}

// await waits for the next line, or else for the way in which the program ends.
func (c *session) await(ctx context.Context, limit time.Duration) (result Result, err error) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for lines, exited := c.lines, c.exited; lines != nil || exited != nil; {
		select {
		case line, more := <-lines:
			switch {
			case more:
				return Result{Output: line}, nil
			case c.flooded:
				return Result{Ending: Flooded}, nil
			}
			lines = nil
		case <-exited: // its last line may still be in the pipe, which a child may hold open
			exited = nil
			timer.Reset(drainTime)
		case <-timer.C:
			if exited != nil {
				return Result{Ending: Hung}, nil
			}
			lines = nil
		case <-ctx.Done():
			return Result{}, ctx.Err()
		}
	}
	result.Ending, result.Status, err = c.ending()
	return result, err
}
