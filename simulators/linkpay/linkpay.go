// Package linkpay simulates SEB LinkPay: payment links, their card pages,
// subscriptions, and the merchant portal's objects. docs/linkpay.md says which
// behaviour is documented and which is the sandbox's choice.
package linkpay

import (
	"embed"
	"slices"
	"sync"

	"paysandbox/fixtures"
	"paysandbox/internal/dashboard/ui"
	"paysandbox/internal/engine"
	"paysandbox/internal/gateway"
	"paysandbox/internal/machine"
	"paysandbox/internal/model"
	"paysandbox/internal/openapi"
	"paysandbox/internal/page"
	"paysandbox/internal/simulator"
)

const name = "linkpay"

//go:embed openapi.yaml control.yaml pages messages
var files embed.FS

type provider struct {
	spec     *openapi.Spec
	defaults []byte
	site     *page.Site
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
func New() (simulator.Simulator, error) {
	spec, err := openapi.LoadFS(files)
	if err != nil {
		return nil, err
	}
	defaults, err := fixtures.Defaults(name)
	return &provider{
		spec: spec, defaults: defaults, site: page.NewSite("LinkPay", "#1f6f43", files), mailWaits: make(chan struct{}, 1),
	}, err
}

func (p *provider) Info() engine.Info {
	return engine.Info{
		Name: name, Title: "LinkPay", Defaults: p.defaults,
		Machines: []machine.Table{attemptMachine(), subscriptionMachine()},
		Actions:  slices.Concat(shopperActions(), []string{actionSettle, actionCharge, actionUnsubscribe}),
		Holds:    []string{jobExpiry, jobBilling},
		Presets:  map[string][]string{model.TargetDecision: outcomes(), targetCharge: chargeOutcomes()},
		Faults:   p.spec.Names(),
	}
}

func (p *provider) Mount(host simulator.Host) error {
	p.engine, p.gateway, p.ui = host.Engine, host.Gateway, host.UI
	p.mountPages(host.Public)
	p.mountControl(host.Control)
	p.mountPortal()
	host.Engine.Go(p.runMail)
	return host.Gateway.Mount(host.Public, p.newAPI())
}
