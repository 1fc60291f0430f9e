// Package inbank simulates Inbank's Partner API and its e-POS pages, for Smart
// Rent, hire purchase and Pay next month. docs/inbank.md says which behaviour
// is documented and which is the sandbox's choice.
package inbank

import (
	"embed"

	"paysandbox/fixtures"
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/openapi"
)

const name = "inbank"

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
		Name: name, Title: "Inbank", Defaults: p.defaults,
		SearchWords: []string{"applicant.firstName", "applicant.lastName", "applicant.email", "productName"},
		SearchIDs:   []string{"contract.number", "applicant.mobile", "rental.assets.#.identifiers"},
		Machines:    machines(),
		Actions:     actions().Names(),
		Drastic:     []string{actionTerminate},
		Holds:       []string{jobActivation},
		Presets:     map[string][]string{model.TargetDecision: outcomes()},
		Faults:      p.spec.Names(),
	}
}

func (p *provider) Mount(host sim.Host) error {
	site := checkout.NewSite("Inbank", "#4b2aad", files)
	site.Mount(host.Public, host.Engine, checkout.Flow{Provider: name, Show: showPage, Submit: submitPage})
	mountPortal(host.UI)
	return host.Gateway.Mount(host.Public, newAPI(p.spec, host.Engine))
}
