package engine

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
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
	shopURL = "memory://shop"
)

// biller is a provider whose one job opens a payment, announces it, and repeats daily.
type biller struct{ Provider }

func (biller) Info() Info                                        { return Info{Name: "biller", Defaults: []byte("{}")} }
func (biller) LookupKeys() []string                              { return nil }
func (biller) Credentials(*ids.Source) map[string]any            { return map[string]any{} }
func (b biller) ParseSettings(json.RawMessage) (Settings, error) { return b, nil }
func (biller) Describe(*Tx, string) (Description, error)         { return Description{}, nil }
func (biller) Sign(*Account, message.Envelope) (string, string)  { return "", "" }

func (biller) Encode(_ *Account, e message.Envelope, _ *string) model.Message {
	return model.Message{Method: http.MethodPost, URL: shopURL + "?nonce=" + e.Nonce}
}

func notify(tx *Tx, p *Payment) { tx.Notify(p, message.Draft{URL: shopURL}) }

func (biller) RunJob(tx *Tx, id, kind string) error {
	plan, err := Load[int](tx, "biller", id)
	if err != nil {
		return err
	}
	plan.Data++
	tx.Schedule(&plan.Payment, kind, tx.Now.Add(day))
	return open(tx, fmt.Sprint(id, "-", plan.Data), notify)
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

// rig is an engine and a shop. The shop is reached in memory, because time in a
// synctest bubble stands still while anything waits on a socket.
type rig struct {
	*Engine
	t *testing.T
	// shop returns the status of its answer to a callback. Set it before the first one.
	shop func(*http.Request) int
}

func newRig(t *testing.T, maxPayments int) *rig {
	r := &rig{t: t, shop: func(*http.Request) int { return http.StatusOK }}
	transport := &http.Transport{}
	transport.RegisterProtocol("memory", r)
	var err error
	r.Engine, err = New(Config{
		Store: &store.Memory{}, Providers: []Provider{biller{}}, Transport: transport,
		Logger: slog.New(slog.DiscardHandler), Now: time.Now, MaxPayments: maxPayments,
	})
	r.must(err)
	t.Cleanup(func() { r.Close(t.Context()) })
	r.must(r.Start())
	return r
}

func (r *rig) RoundTrip(req *http.Request) (*http.Response, error) {
	status := r.shop(req)
	if err := req.Context().Err(); err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: status, Body: http.NoBody}, nil
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) open(id string, with ...func(*Tx, *Payment)) error {
	return r.Update(account, func(tx *Tx) error { return open(tx, id, with...) })
}

func (r *rig) hold() (release func()) {
	rule, err := r.AddRule(model.Rule{Kind: model.RuleHold, Provider: "biller", Target: model.TargetCallbacks})
	r.must(err)
	return func() {
		r.must(r.RemoveRule(rule.Kind, rule.ID))
		r.must(r.pool.AwaitAccount(r.t.Context(), account))
	}
}

func (r *rig) advance(days time.Duration) error {
	_, err := r.Advance(r.t.Context(), account, model.Duration(days*day))
	return err
}

func (r *rig) wantKept(want ...string) {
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

func (r *rig) keys() (keys []string) {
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
