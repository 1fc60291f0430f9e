package engine

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

func TestPinnedPaymentsGoOnlyOnceReleased(t *testing.T) {
	r := newRig(t, 3)
	release := r.hold()
	r.must(r.open("plan", subscribed))
	r.must(r.open("unheard", notify))
	r.must(r.open("a"))
	r.must(r.open("b", notify))
	r.wantKept("plan", "unheard", "b")
	if err := r.open("c"); model.StatusOf(err) != http.StatusServiceUnavailable {
		t.Fatalf("got %v, want a refusal", err)
	}
	release()
	r.must(r.open("d"))
	r.wantKept("plan", "b", "d")
	r.must(r.Update(account, func(tx *Tx) error {
		plan, err := Load[int](tx, "biller", "plan")
		if err == nil {
			plan.Pinned = false
		}
		return err
	}))
	r.must(r.open("e"))
	r.wantKept("b", "d", "e")
}

func TestADroppedPaymentLeavesNothingBehind(t *testing.T) {
	r := newRig(t, 1)
	r.must(r.open("old", notify, func(tx *Tx, p *Payment) {
		tx.Alias(p, "alias")
		tx.Schedule(p, "charge", tx.Now.Add(day))
	}))
	r.must(r.pool.AwaitAccount(t.Context(), account))
	_, err := r.AddRule(model.Rule{Kind: model.RuleHold, Payment: "old", Target: model.TargetCallbacks})
	r.must(err)
	r.must(r.open("new"))
	if keys := r.keys(); len(keys) != 4 { // the new one's record, and three indexes
		t.Errorf("left: %q", keys)
	}
}

func TestHugePaymentsAreDroppedSooner(t *testing.T) {
	r := newRig(t, 100)
	third := make([]byte, leastBytes/3) // never touched, so it costs no memory
	for _, id := range []string{"a", "b", "c"} {
		r.must(r.open(id, func(tx *Tx, p *Payment) { tx.store.Put(partPrefix(p)+"ballast", third) }))
	}
	r.wantKept("b", "c")
}

func TestAnAdvanceWaitsForRoomRatherThanSkipACharge(t *testing.T) {
	r := newRig(t, 3)
	r.must(r.open("x", subscribed))
	r.must(r.open("y", subscribed))
	r.must(r.advance(10))
	r.wantKept("x", "y", "y-10")
}

func TestAChargeWithNoRoomIsPutOffAndNotLost(t *testing.T) {
	r := newRig(t, 2)
	release := r.hold()
	r.must(r.open("x", subscribed))
	r.must(r.advance(3))
	r.wantKept("x", "x-1")
	release()
	_, err := r.Advance(t.Context(), account, model.Duration(2*fullDelay))
	r.must(err)
	r.wantKept("x", "x-2")
}

func TestOneAdvanceDoesBoundedWork(t *testing.T) {
	r := newRig(t, 2)
	r.maxAdvanceJobs = 5
	r.must(r.open("x", subscribed))
	if err := r.advance(7); err == nil || !strings.Contains(err.Error(), "after 5 jobs") {
		t.Fatalf("got %v", err)
	}
	r.must(r.advance(2))
	r.wantKept("x", "x-7")
}

func TestAPaymentsQueueIsBounded(t *testing.T) {
	r := newRig(t, 0)
	r.hold()
	r.must(r.open("x", slices.Repeat([]func(*Tx, *Payment){notify}, 2*maxUndelivered)...))
	detail, err := r.Payment("x")
	r.must(err)
	waiting := slices.DeleteFunc(detail.Callbacks, func(c model.Callback) bool { return !c.Open() })
	if len(waiting) != maxUndelivered || waiting[0].ID != maxUndelivered+1 || len(detail.Timeline) != keptFirst+keptLatest {
		t.Errorf("%d callbacks wait, from %d on; %d events", len(waiting), waiting[0].ID, len(detail.Timeline))
	}
}

func TestReleaseAndResetReachBeyondOnePage(t *testing.T) {
	r := newRig(t, 0)
	release := r.hold()
	for n := range 2*pageSize + 1 {
		r.must(r.open(fmt.Sprint(n), notify, func(tx *Tx, p *Payment) { History[int](tx, "biller", "note").Put(p.ID, n) }))
	}
	release()
	if i := slices.IndexFunc(r.keys(), func(key string) bool { return strings.HasPrefix(key, outboxRoot) }); i >= 0 {
		t.Errorf("undelivered: %s", r.keys()[i])
	}
	r.must(r.Reset(account))
	if keys := r.keys(); len(keys) > 0 {
		t.Errorf("%d keys are left, such as %s", len(keys), keys[0])
	}
}

func TestAccountsAndRulesAreCounted(t *testing.T) {
	r := newRig(t, 0)
	rule := model.Rule{Kind: model.RuleHold, Provider: "biller", Target: model.TargetCallbacks}
	wantRoomFor := func(room int, add func() error) {
		t.Helper()
		for range room {
			r.must(add())
		}
		if err := add(); model.StatusOf(err) != http.StatusConflict || !strings.Contains(err.Error(), "the limit") {
			t.Errorf("beyond %d: %v", room, err)
		}
	}
	addRule := func() error {
		_, err := r.AddRule(rule)
		return err
	}
	wantRoomFor(maxRulesPerScope, addRule)

	// Stored directly, since each AddRule counts all that came before.
	r.must(r.Update(account, func(tx *Tx) error {
		for n := range uint64(maxReferenceRules - 1) {
			tx.store.Put(referenceScope(account, "other")+store.Num(n), []byte("{}"))
		}
		return nil
	}))
	rule.Reference = "one more"
	wantRoomFor(1, addRule)

	wantRoomFor(maxAccounts-1, func() error {
		_, err := r.CreateAccount(model.Account{})
		return err
	})
}
