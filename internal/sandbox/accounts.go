package sandbox

import (
	"reflect"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox/config"
	"paysandbox/internal/sandbox/signtool"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/signature"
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

// AccountType returns a struct type with an account's sections, to make a schema from.
func AccountType() (reflect.Type, error) {
	simulators, err := newSimulators()
	if err != nil {
		return nil, err
	}
	return config.AccountType(providersOf(simulators))
}

// ConfigSchema returns the JSON Schema of a config file.
func ConfigSchema() ([]byte, error) {
	account, err := AccountType()
	if err != nil {
		return nil, err
	}
	return config.Schema(account)
}

// Signatures returns a tool that signs and verifies with the accounts of a config file.
func Signatures(file *userfile.Value, seed uint64) (*signtool.Tool, error) {
	simulators, accounts, err := preview(file, seed)
	tool := &signtool.Tool{Accounts: accounts}
	for _, simulator := range simulators {
		if signer, ok := simulator.(signature.Signer); ok {
			tool.Add(simulator.Info().Name, signer)
		}
	}
	return tool, err
}

func preview(file *userfile.Value, seed uint64) ([]sim.Simulator, []*engine.Account, error) {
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
	s.configured = loaded.Accounts()
	return loaded.Apply(s.engine)
}

func providersOf(simulators []sim.Simulator) []engine.Provider {
	providers := make([]engine.Provider, len(simulators))
	for i, simulator := range simulators {
		providers[i] = simulator
	}
	return providers
}
