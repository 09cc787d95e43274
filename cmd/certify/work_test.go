package main

import (
	"bytes"
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
)

func TestOnlyWorkThatOutlastsItsGraceIsAbandoned(t *testing.T) {
	for takes, abandoned := range map[time.Duration]bool{time.Second: false, time.Minute + time.Second: false, time.Hour: true} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			began := time.Now()
			got, err := orAbandon(ctx, nil, func() (int, error) { time.Sleep(takes); return 7, nil })
			switch {
			case time.Since(began) > time.Minute+grace(nil):
				t.Errorf("work of %v was awaited for %v", takes, time.Since(began))
			case abandoned && (!errors.Is(err, errAbandoned) || !errors.Is(undecidedIfStopped(ctx, err), statusUndecided)):
				t.Errorf("work of %v gave %v, and should be undecided", takes, err)
			case !abandoned && (got != 7 || err != nil):
				t.Errorf("work of %v gave %d, %v", takes, got, err)
			}
			time.Sleep(takes)
		})
	}
}

func TestVerifyLeavesTheReportOfAnAbandonedCheckUndecided(t *testing.T) {
	doc := &report.Document{Instance: fair.FromInts([][]int64{{1}}), Allocation: fair.Allocation{{0}}, Claims: fair.MustParseClaims("EF1")}
	var text bytes.Buffer
	if err := report.Write(&text, &report.Check{Report: *emptyReport(doc.Claims), Document: doc}); err != nil {
		t.Fatal(err)
	}
	if status, stdout, stderr := execute(text.String(), "verify", "-"); status != int(statusUndecided) {
		t.Errorf("exit status %d: %s%s", status, stdout, stderr)
	}
}
