// Package linkpay simulates SEB LinkPay and EveryPay's API, which are two ways into
// one gateway. docs/linkpay.md and docs/everypay.md say which behaviour is
// documented and which is the sandbox's choice.
//
// This package only connects the parts under internal/ to the sandbox. The rules
// are in payment, subscription and link, each of which builds on the one before.
// The ways in are api, hosted (the payer's pages), control and portal.
package linkpay

import (
	"context"
	"embed"
	"encoding/json"
	"slices"

	"paysandbox/fixtures"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/openapi"
	"paysandbox/simulators/linkpay/internal/api"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/control"
	"paysandbox/simulators/linkpay/internal/hosted"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/outbox"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/portal"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

//go:embed openapi.yaml
var files embed.FS

//go:embed control.yaml
var controlSpec []byte

type provider struct {
	spec      *openapi.Spec
	defaults  []byte
	processor *payment.Processor
}

// New returns the simulator, for the sandbox's server to mount.
func New() (sim.Simulator, error) {
	spec, err := openapi.LoadFS(files)
	if err != nil {
		return nil, err
	}
	defaults, err := fixtures.Defaults(settings.Provider)
	processor := &payment.Processor{
		Site: hosted.NewSite(), Mail: outbox.NewSender(), CheckLink: link.CheckPayable,
		AfterLink: link.AfterAttempt,
	}
	return &provider{spec: spec, defaults: defaults, processor: processor}, err
}

func (p *provider) Info() engine.Info {
	actions := p.processor.Actions().Names()
	for _, name := range subscription.Actions(p.processor).Names() {
		if !slices.Contains(actions, name) {
			actions = append(actions, name)
		}
	}
	return engine.Info{
		Name: settings.Provider, Title: "LinkPay", Defaults: p.defaults, Actions: actions,
		Drastic:     append(payment.DrasticActions(), subscription.DrasticActions()...),
		SearchWords: []string{"order.title", `order.attributes.#(name!="transaction_amount")#.value`},
		SearchIDs:   []string{"order.link", "order.route", "linkReference", "subscription"},
		Machines:    []engine.Machine{payment.Machine(), subscription.Machine()},
		Holds:       []string{payment.JobExpiry, payment.JobPending, payment.JobCapture, subscription.JobBilling},
		Presets: map[string][]string{
			model.TargetDecision: settings.Outcomes(), subscription.TargetCharge: settings.ChargeOutcomes(),
			payment.TargetPending: {model.OutcomeAccept, model.OutcomeDecline},
		},
		Faults: p.spec.Names(),
	}
}

func (p *provider) Mount(host sim.Host) error {
	defaults, err := settings.Parse(p.defaults)
	if err != nil {
		return err
	}
	controlAPI := &control.API{Host: host, Processor: p.processor, Catalogues: catalogue.All(host.Engine, defaults)}
	controlAPI.Mount(controlSpec)
	portal.Mount(controlAPI)
	hosted.Mount(host, p.processor)
	host.Engine.Go(func(ctx context.Context) { p.processor.Mail.Run(ctx, host) })
	return api.Mount(host, p.spec, p.processor)
}

func (*provider) Credentials(source *ids.Source) map[string]any {
	return map[string]any{
		"apiUsername": source.Text(16, ids.Hex), "apiSecret": source.Text(32, ids.Hex),
		"standardLinks": map[string]string{
			"invoice": settings.NewToken(source), "open": settings.NewToken(source),
			"subscription": settings.NewToken(source),
		},
	}
}

func (*provider) ParseSettings(raw json.RawMessage) (engine.Settings, error) {
	return settings.Parse(raw)
}
