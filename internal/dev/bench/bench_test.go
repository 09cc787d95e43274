package bench_test

import (
	"context"
	"fmt"
	"time"

	"github.com/certify-fair/certify/internal/dev/bench"
)

func ExampleTime() {
	_, err := bench.Time(context.Background(), time.Millisecond, func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	})
	fmt.Println(err)
	// Output: context deadline exceeded
}
