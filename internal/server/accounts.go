package server

import (
	"paysandbox/internal/config"
	"paysandbox/internal/engine"
	"paysandbox/internal/model"
	"paysandbox/internal/signature"
	"paysandbox/internal/signature/offline"
	"paysandbox/internal/simulator"
	"paysandbox/internal/userfile"
)

// PreviewAccounts returns the accounts that a new sandbox would have with a
// config file, which may be nil.
func PreviewAccounts(file *userfile.Value, seed uint64) (accounts []model.Account, err error) {
	_, parsed, err := preview(file, seed)
	for _, a := range parsed {
		accounts = append(accounts, a.Account)
	}
	return accounts, err
}

// Signatures returns what signs and verifies as a sandbox with this file would.
func Signatures(file *userfile.Value, seed uint64) (*offline.Desk, error) {
	simulators, accounts, err := preview(file, seed)
	desk := &offline.Desk{Accounts: accounts}
	for _, sim := range simulators {
		if signer, ok := sim.(signature.Signer); ok {
			desk.Add(sim.Info().Name, signer)
		}
	}
	return desk, err
}

func preview(file *userfile.Value, seed uint64) ([]simulator.Simulator, []*engine.Account, error) {
	simulators, err := newSimulators()
	if err != nil {
		return nil, nil, err
	}
	if file == nil {
		file = &userfile.Value{}
	}
	loaded, err := config.Load(file, providersOf(simulators))
	if err != nil {
		return nil, nil, err
	}
	accounts, err := loaded.Preview(seed)
	return simulators, accounts, err
}

// configure puts a config file in force. It tries the file on a scratch engine
// first, so that a mistake in its last account changes nothing that is stored.
func (s *Server) configure(file *userfile.Value) error {
	if file == nil {
		return nil
	}
	loaded, err := config.Load(file, s.engine.Providers)
	if err != nil {
		return err
	}
	if _, err := loaded.Preview(0); err != nil {
		return err
	}
	return loaded.Apply(s.engine)
}

func providersOf(simulators []simulator.Simulator) []engine.Provider {
	providers := make([]engine.Provider, len(simulators))
	for i, sim := range simulators {
		providers[i] = sim
	}
	return providers
}
