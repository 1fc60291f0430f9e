package sandbox

import (
	"errors"
	"sync"

	"paysandbox/internal/sim"
	"paysandbox/simulators/inbank"
	"paysandbox/simulators/lacent"
	"paysandbox/simulators/linkpay"
)

// newSimulators lists the providers, in the order that pages show them.
func newSimulators() ([]sim.Simulator, error) {
	makers := []func() (sim.Simulator, error){
		inbank.New,
		lacent.New,
		linkpay.New,
	}
	// They load concurrently, since loading OpenAPI files is most of the start-up time.
	simulators, errs := make([]sim.Simulator, len(makers)), make([]error, len(makers))
	var loading sync.WaitGroup
	for i, newSimulator := range makers {
		loading.Go(func() { simulators[i], errs[i] = newSimulator() })
	}
	loading.Wait()
	return simulators, errors.Join(errs...)
}
