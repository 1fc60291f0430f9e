// Package linkpay simulates SEB LinkPay: payment links, their card pages,
// subscriptions, and the merchant portal's objects. docs/linkpay.md says which
// behaviour is documented and which is the sandbox's choice.
package linkpay

import (
	"embed"
	"io/fs"
	"slices"
	"sync"

	"paysandbox/fixtures"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
	"paysandbox/internal/sim/ui"
)

const name = "linkpay"

//go:embed openapi.yaml control.yaml internal/hosted/pages internal/hosted/messages
var files embed.FS

type provider struct {
	spec     *openapi.Spec
	defaults []byte
	site     *checkout.Site
	// mailWaits rings when there is mail for an SMTP server.
	mailWaits chan struct{}
	// editing is held from looking for a token in a catalogue to patching it.
	editing sync.Mutex

	// Mount sets these. Jobs may run before it has, so only handlers use them.
	engine  *engine.Engine
	gateway *gateway.Gateway
	ui      *ui.Kit
}

// New returns the simulator, for the sandbox's server to mount.
func New() (sim.Simulator, error) {
	spec, err := openapi.LoadFS(files)
	if err != nil {
		return nil, err
	}
	pages, _ := fs.Sub(files, "internal/hosted") // the path is valid
	defaults, err := fixtures.Defaults(name)
	return &provider{
		spec: spec, defaults: defaults, site: checkout.NewSite("LinkPay", "#1f6f43", pages), mailWaits: make(chan struct{}, 1),
	}, err
}

func (p *provider) Info() engine.Info {
	return engine.Info{
		Name: name, Title: "LinkPay", Defaults: p.defaults,
		Machines: []engine.Machine{attemptMachine(), subscriptionMachine()},
		Actions:  slices.Concat(shopperActions(), []string{actionSettle, actionCharge, actionUnsubscribe}),
		Holds:    []string{jobExpiry, jobBilling},
		Presets:  map[string][]string{model.TargetDecision: outcomes(), targetCharge: chargeOutcomes()},
		Faults:   p.spec.Names(),
	}
}

func (p *provider) Mount(host sim.Host) error {
	p.engine, p.gateway, p.ui = host.Engine, host.Gateway, host.UI
	p.mountPages(host.Public)
	p.mountControl(host.Control)
	p.mountPortal()
	host.Engine.Go(p.runMail)
	return host.Gateway.Mount(host.Public, p.newAPI())
}
