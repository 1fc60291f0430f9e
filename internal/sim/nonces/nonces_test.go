package nonces

import (
	"log/slog"
	"net/http"
	"strconv"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

func TestNoncesAreForgottenAndCapped(t *testing.T) {
	const start = 1_700_000_000
	e, err := engine.New(engine.Config{
		Store: &store.Memory{}, Transport: &http.Transport{}, Logger: slog.New(slog.DiscardHandler), Now: time.Now,
	})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close(t.Context())
	err = e.Update(model.DefaultAccount, func(tx *engine.Tx) error {
		n := Of(tx, "provider", 300, 20)
		want := func(nonce string, timestamp, now int64, fresh bool) {
			t.Helper()
			if n.Spend(nonce, start+timestamp, start+now) != fresh {
				t.Errorf("%s at %d s: want fresh = %v", nonce, now, fresh)
			}
		}
		wantStored := func(count int) {
			t.Helper()
			used, aged := 0, 0
			for range n.times.Ascend("") {
				used++
			}
			for range n.byAge.Ascend("") {
				aged++
			}
			if used != count || aged != count {
				t.Errorf("%d nonces and %d ages are stored, want %d", used, aged, count)
			}
		}
		want("a", 0, 0, true)
		want("ahead", 300, 0, true)
		want("a", 0, 300, false)
		want("a", 301, 301, true)
		want("ahead", 300, 600, false) // its request would still pass the window
		want("b", 1000, 1000, true)
		wantStored(1)

		for i := range int64(50) {
			want(strconv.FormatInt(i, 10), 1001+i, 1001+i, true)
		}
		wantStored(20)
		want("30", 1050, 1050, false)
		want("29", 1050, 1050, true)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
