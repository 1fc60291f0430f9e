// Package sim is the contract between the sandbox and one provider's simulator.
package sim

import (
	"github.com/gorilla/mux"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/ui"
)

// Simulator stands in for one provider.
type Simulator interface {
	engine.Provider
	// Mount adds the provider's API and its hosted pages.
	Mount(Host) error
}

// Host is what a simulator runs in.
type Host struct {
	Engine  *engine.Engine
	Gateway *gateway.Gateway
	// Public serves shops and shoppers, at the provider's real paths.
	Public *mux.Router
	// Control serves the provider's own part of the control API. Its paths are
	// relative to /_sandbox/v1/PROVIDER.
	Control *mux.Router
	// UI serves the provider's merchant portal, beside the dashboard.
	UI *ui.Kit
}
