// Package lacent simulates Lacent's merchant API and its hosted checkout, for
// credit online and at the till. docs/lacent.md says which behaviour is
// documented and which is the sandbox's choice.
package lacent

import (
	"embed"

	"paysandbox/fixtures"
	"paysandbox/internal/engine"
	"paysandbox/internal/model"
	"paysandbox/internal/openapi"
	"paysandbox/internal/page"
	"paysandbox/internal/simulator"
)

const name = "lacent"

//go:embed openapi.yaml pages messages
var files embed.FS

type provider struct {
	spec     *openapi.Spec
	defaults []byte
}

// New returns the simulator, for the sandbox's server to mount.
func New() (simulator.Simulator, error) {
	spec, err := openapi.LoadFS(files)
	if err != nil {
		return nil, err
	}
	defaults, err := fixtures.Defaults(name)
	return &provider{spec: spec, defaults: defaults}, err
}

func (p *provider) Info() engine.Info {
	return engine.Info{
		Name: name, Title: "Lacent", Defaults: p.defaults,
		Machines: machines(),
		Actions:  actionNames(),
		Holds:    []string{jobPending},
		Presets: map[string][]string{
			model.TargetDecision: append(outcomes(), outcomeDeclineForged),
			targetRefund:         {model.OutcomeAccept, model.OutcomeDecline},
		},
		Faults:         p.spec.Names(),
		SignsResponses: true,
	}
}

func (p *provider) Mount(host simulator.Host) error {
	site := page.NewSite("Lacent", "#0b6b64", files)
	site.Mount(host.Public, host.Engine, page.Flow{Provider: name, Show: showPage, Submit: submitPage})
	mountPortal(host.UI)
	return host.Gateway.Mount(host.Public, newAPI(p.spec, host.Engine))
}
