package engine

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/store"
)

const (
	account = model.DefaultAccount
	day     = 24 * time.Hour
)

// biller is a provider whose one job opens a payment, announces it, and repeats daily.
type biller struct {
	Provider
	shop string
}

func (biller) Info() Info                                        { return Info{Name: "biller", Defaults: []byte("{}")} }
func (biller) LookupKeys() []string                              { return nil }
func (biller) Credentials(*ids.Source) map[string]any            { return map[string]any{} }
func (b biller) ParseSettings(json.RawMessage) (Settings, error) { return b, nil }
func (biller) Describe(*Tx, string) (Description, error)         { return Description{}, nil }
func (biller) Sign(*Account, message.Envelope) (string, string)  { return "", "" }

func (b biller) Encode(*Account, message.Envelope, *string) model.Message {
	return model.Message{Method: http.MethodPost, URL: b.shop}
}

func (b biller) notify(tx *Tx, p *Payment) { tx.Notify(p, message.Draft{URL: b.shop}) }

func (b biller) RunJob(tx *Tx, id, kind string) error {
	plan, err := Load[int](tx, "biller", id)
	if err != nil {
		return err
	}
	plan.Data++
	tx.Schedule(&plan.Payment, kind, tx.Now.Add(day))
	return open(tx, fmt.Sprint(id, "-", plan.Data), b.notify)
}

func open(tx *Tx, id string, with ...func(*Tx, *Payment)) error {
	r := &Record[int]{Payment: Payment{Payment: model.Payment{ID: id, Provider: "biller"}}}
	if err := Open(tx, r); err != nil {
		return err
	}
	for _, change := range with {
		change(tx, &r.Payment)
	}
	return nil
}

func subscribed(tx *Tx, p *Payment) {
	p.Pinned = true
	tx.Schedule(p, "charge", tx.Now.Add(day))
}

type rig struct {
	*Engine
	biller
	t *testing.T
}

func newRig(t *testing.T, maxPayments int) rig {
	shop := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(shop.Close)
	return newRigFor(t, shop.URL, maxPayments)
}

func newRigFor(t *testing.T, shop string, maxPayments int) rig {
	t.Parallel()
	r := rig{biller: biller{shop: shop}, t: t}
	var err error
	r.Engine, err = New(Config{
		Store: &store.Memory{}, Providers: []Provider{r.biller}, Transport: &http.Transport{},
		Logger: slog.New(slog.DiscardHandler), Now: time.Now, MaxPayments: maxPayments,
	})
	r.must(err)
	t.Cleanup(func() { r.Close(t.Context()) })
	return r
}

func (r rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r rig) open(id string, with ...func(*Tx, *Payment)) error {
	return r.Update(account, func(tx *Tx) error { return open(tx, id, with...) })
}

func (r rig) hold() (release func()) {
	rule, err := r.AddRule(model.Rule{Kind: model.RuleHold, Provider: "biller", Target: model.TargetCallbacks})
	r.must(err)
	return func() {
		r.must(r.RemoveRule(rule.Kind, rule.ID))
		r.must(r.pool.AwaitAccount(r.t.Context(), account))
	}
}

func (r rig) advance(days time.Duration) error {
	_, err := r.Advance(r.t.Context(), account, model.Duration(days*day))
	return err
}

func (r rig) wantKept(want ...string) {
	r.t.Helper()
	list, err := r.Payments(PaymentQuery{Limit: 100})
	r.must(err)
	var got []string
	for _, p := range slices.Backward(list.Payments) {
		got = append(got, p.ID)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		r.t.Fatal(diff)
	}
}

func (r rig) keys() (keys []string) {
	r.must(r.Store.View(func(tx *store.Tx) error {
		for first := range strings.FieldsSeq("payment id list reference alias part outbox released schedule parked rule ruleid history") {
			for key := range tx.Ascend(first + "/") {
				keys = append(keys, key)
			}
		}
		return nil
	}))
	return keys
}

func TestPinnedPaymentsGoOnlyOnceReleased(t *testing.T) {
	r := newRig(t, 3)
	release := r.hold()
	r.must(r.open("plan", subscribed))
	r.must(r.open("unheard", r.notify))
	r.must(r.open("a"))
	r.must(r.open("b", r.notify))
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
			plan.Save(tx)
		}
		return err
	}))
	r.must(r.open("e"))
	r.wantKept("b", "d", "e")
}

func TestADroppedPaymentLeavesNothingBehind(t *testing.T) {
	r := newRig(t, 1)
	r.must(r.open("old", r.notify, func(tx *Tx, p *Payment) {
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
	r.must(r.open("x", slices.Repeat([]func(*Tx, *Payment){r.notify}, 2*maxUndelivered)...))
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
		r.must(r.open(fmt.Sprint(n), r.notify, func(tx *Tx, p *Payment) { History[int](tx, "biller", "note").Put(p.ID, n) }))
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
