package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
)

// result is one run of one solver.
type result struct {
	cpu, wall time.Duration
	fault     string // empty if the answer came in time and was right
}

func (r result) String() string {
	if r.fault != "" {
		return r.fault
	}
	return fmt.Sprintf("%.3f", r.cpu.Seconds())
}

func (s *settings) best(ctx context.Context, run func(context.Context, problem, string) result, p problem, file string) result {
	best := run(ctx, p, file)
	for k := 1; k < s.repeat && best.fault == "" && best.wall < time.Second; k++ {
		next := run(ctx, p, file)
		best = result{min(best.cpu, next.cpu), min(best.wall, next.wall), next.fault}
	}
	return best
}

func (s *settings) measure(ctx context.Context, program string, args ...string) (result, []byte) {
	p, err := bench.Run(ctx, s.limit, nil, program, args...)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return result{fault: fmt.Sprintf("over %g", s.limit.Seconds())}, nil
	case err != nil:
		return result{fault: "failed"}, nil
	}
	return result{cpu: p.CPU, wall: p.Wall}, p.Output
}

func (r result) judged(p problem, status, objective string) result {
	if value, _ := new(big.Rat).SetString(objective); r.fault == "" && !p.accepts(status, value) {
		r.fault = "wrong"
	}
	return r
}

func (s *settings) runCertify(ctx context.Context, p problem, file string) result {
	r, output := s.measure(ctx, s.certify, "lp", file, "--json", "--time-limit", "0")
	var answer struct {
		Status    string
		Objective json.RawMessage
	}
	if r.fault == "" && json.Unmarshal(output, &answer) != nil {
		r.fault = "failed"
	}
	return r.judged(p, answer.Status, strings.Trim(string(answer.Objective), `"`))
}

var peerAnswer = regexp.MustCompile(`(?s)^status = (OPTIMAL|INFEASIBLE|UNBOUNDED)(?:.*?Value = (\S+))?`)

func (s *settings) runPeer(ctx context.Context, p problem, file string) result {
	if s.peer == "" {
		return result{fault: "not run"}
	}
	r, _ := s.measure(ctx, s.peer, "-O", file+".sol", file)
	if r.fault != "" {
		return r
	}
	text, err := os.ReadFile(file + ".sol")
	answer := peerAnswer.FindSubmatch(text)
	if err != nil || answer == nil {
		return result{fault: "failed"}
	}
	return r.judged(p, strings.ToLower(string(answer[1])), string(answer[2]))
}
