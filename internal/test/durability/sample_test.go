package durability

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sim/store"
	"paysandbox/internal/test/traffic"
)

const (
	mailServer   = "mail.invalid:25"
	sampleConfig = `accounts: [{name: demo, callbacks: {retries: [1h]}, linkpay: {smtp: {address: "` + mailServer + `"}}}, {name: second}]`
	// sampleKinds are the prefixes of all that a data folder can hold.
	sampleKinds = `account alias clock config id list outbox parked part payment reference rule ruleid schedule sequence
		history/demo/lacent/nonce history/demo/lacent/nonce-age history/demo/lacent/nonce-count
		history/demo/linkpay/mail history/demo/linkpay/unsent history/demo/linkpay/counter history/demo/linkpay/uses`
)

// writeSample keeps a file with every kind of record in it.
func writeSample(t *testing.T, folder string) {
	data := t.TempDir()
	then := answers{At: time.Now().UTC(), Bodies: map[string]any{}}
	accounts := got(userfile.Parse("sample.yaml", []byte(sampleConfig)))(t)
	server, s := startOn(t, sandbox.Config{Data: data, Now: func() time.Time { return then.At }, Accounts: accounts}, newShop(t))
	must(t, s.Register(t.Context()))
	addPortalObjects(t, s)
	then.Payments = addPayments(t, s)

	paths := strings.Fields(`accounts clock payments holds presets faults linkpay/links linkpay/templates linkpay/plans
		linkpay/terms linkpay/payments linkpay/subscriptions linkpay/customers linkpay/outbox`)
	for _, p := range got(s.Control.Payments(t.Context(), client.PaymentQuery{}))(t).Payments {
		got(s.Control.Await(t.Context(), p.ID, model.PaymentDetail.Settled))(t)
		paths = append(paths, "payments/"+p.ID, "payments?reference="+p.Reference)
	}
	for _, path := range paths {
		body := read(t, s, "/v1/"+path)
		delete(body, "actions") // which a later release may add to
		then.Bodies["/v1/"+path] = body
	}
	must(t, server.Close())

	wantEveryKind(t, data)
	must(t, os.MkdirAll(folder, 0o755))
	pack(t, filepath.Join(folder, keptAnswers), got(json.Marshal(then))(t))
	pack(t, filepath.Join(folder, keptData), got(os.ReadFile(filepath.Join(data, store.FileName)))(t))
}

func addPortalObjects(t *testing.T, s *traffic.Shop) {
	for _, object := range [][2]string{
		{"terms", `{"token": "rules", "title": "Terms", "text": "None."}`},
		{"plans", `{"token": "weekly", "name": "Weekly", "price": 2.5, "cycleUnit": "week", "trialLength": 3, "trialUnit": "day"}`},
		{"templates", `{"token": "club", "name": "Club", "terms": "rules", "plans": ["weekly"],
			"fields": {"customer_name": {"customerChangeable": true}, "customer_email": {"customerChangeable": true}}}`},
		{"links", `{"token": "join01", "name": "Join", "template": "club", "paymentLimit": 5}`},
	} {
		must(t, s.Control.Do(t.Context(), http.MethodPost, "/v1/linkpay/"+object[0], nil, json.RawMessage(object[1]), nil))
	}
}

func addPayments(t *testing.T, s *traffic.Shop) map[string]string {
	ctx := t.Context()
	ids := map[string]string{"subscription": got(s.Subscribe(ctx, "subscription"))(t)}
	got(s.Control.Advance(ctx, model.DefaultAccount, model.Duration(32*24*time.Hour)))(t)
	add := func(flow traffic.Flow, purpose string, rule model.Rule, actions ...string) {
		reference := flow.Provider + "-" + purpose
		id := got(flow.Create(ctx, reference))(t)
		ids[reference] = id
		rule.Payment = id
		if rule.Kind != "" {
			got(s.Control.AddRule(ctx, rule))(t)
		}
		for _, action := range actions {
			got(s.Control.Act(ctx, id, action, nil))(t)
		}
	}
	for _, flow := range s.Flows() {
		add(flow, "open", model.Rule{Kind: model.RulePreset, Target: model.TargetDecision, Outcome: model.OutcomeDecline})
		add(flow, "paid", model.Rule{Kind: model.RuleFault, Fault: model.Fault{Status: http.StatusBadGateway, Commit: true}, Target: model.RoleStatus}, "complete")
		add(flow, "declined", model.Rule{}, "decline")
		add(flow, "held", model.Rule{Kind: model.RuleHold, Target: model.TargetCallbacks}, "complete")
		add(flow, "retrying", model.Rule{Kind: model.RuleFault, Target: model.TargetCallbacks, Fault: model.Fault{Drop: true}, Times: 1}, "complete")
	}
	add(s.Flows()[0], "parked", model.Rule{Kind: model.RuleHold, Target: "activation"}, "complete", "identify", "approve")
	must(t, s.RefundLacent(ctx, ids["lacent-paid"], "refund/1"))
	got(s.Control.AddRule(ctx, model.Rule{Kind: model.RuleHold, Provider: "linkpay", Reference: "unused", Target: model.TargetCallbacks}))(t)
	got(s.Control.Advance(ctx, model.DefaultAccount, model.Duration(time.Minute)))(t)
	return ids
}

func wantEveryKind(t *testing.T, data string) {
	disk := got(store.OpenDisk(data))(t)
	defer func() { must(t, disk.Close()) }()
	must(t, disk.View(func(tx *store.Tx) error {
		for kind := range strings.FieldsSeq(sampleKinds) {
			if _, _, some := tx.First(kind + "/"); !some {
				t.Fatalf("the sample has no record under %s/", kind)
			}
		}
		return nil
	}))
}
