package wait

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestClearingUpIsHurriedOnlyByAnInterrupt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		run, interrupt := context.WithCancel(t.Context())
		ctx, cancel := CleanupContext(run)
		defer cancel()
		time.Sleep(time.Hour)
		interrupt()
		interrupted := time.Now()
		<-ctx.Done()
		if left := time.Since(interrupted); left != cleanupTime {
			t.Errorf("it had %s after the interrupt, want %s", left, cleanupTime)
		}
	})
}
