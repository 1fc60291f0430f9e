// Package lacent simulates Lacent's merchant API and its hosted checkout, for
// credit online and at the till. docs/lacent.md says which behaviour is
// documented and which is the sandbox's choice.
package lacent

import (
	"embed"

	"paysandbox/fixtures"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/openapi"
)

const name = "lacent"

//go:embed openapi.yaml pages messages
var files embed.FS

type provider struct {
	spec     *openapi.Spec
	defaults []byte
}

// New returns the simulator, for the sandbox's server to mount.
func New() (sim.Simulator, error) {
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
		SearchWords: []string{"applicant"},
		SearchIDs:   []string{"barcode", "refunds.#.id", "refunds.#.reference"},
		Machines:    machines(),
		Actions:     actions().Names(),
		Holds:       []string{jobPending},
		Presets: map[string][]string{
			model.TargetDecision: append(outcomes(), outcomeDeclineForged),
			targetRefund:         {model.OutcomeAccept, model.OutcomeDecline},
		},
		Faults:         p.spec.Names(),
		SignsResponses: true,
	}
}

func (p *provider) Mount(host sim.Host) error {
	site := checkout.NewSite("Lacent", "#0b6b64", files)
	site.Mount(host.Public, host.Engine, checkout.Flow{Provider: name, Show: showPage, Submit: submitPage})
	mountPortal(host.UI)
	return host.Gateway.Mount(host.Public, newAPI(p.spec, host.Engine))
}
