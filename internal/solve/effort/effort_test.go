package effort_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/certify-fair/certify/internal/solve/effort"
)

func ExampleMeter() {
	meter := effort.NewMeter(context.Background(), 100)
	meter.Within(10, func() { fmt.Println(meter.Spend(30)) })
	fmt.Println(meter.Spend(30), meter.Spend(40), meter.Used())
	// Output:
	// false
	// true false 100
}

func TestAnEndedContextStopsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if meter := effort.NewMeter(ctx, 0); meter.Spend(1) || !meter.Out() {
		t.Error("the meter allows more work")
	}
}
