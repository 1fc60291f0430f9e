package sandbox

import (
	"cmp"

	"paysandbox/internal/sim/store"
)

// defaultMaxPayments is how many payments a sandbox keeps in memory.
const defaultMaxPayments = 20_000

// openStore also tells how many payments the store is to keep, or 0 for all.
func openStore(config Config) (store.Store, int, error) {
	limit := cmp.Or(config.MaxPayments, defaultMaxPayments)
	if config.Data == "" {
		return &store.Memory{}, limit, nil
	}
	if limit != defaultMaxPayments {
		config.Logger.Warn("--max-payments has no effect with --data, which keeps every payment")
	}
	disk, err := store.OpenDisk(config.Data)
	if err != nil {
		return nil, 0, err
	}
	return disk, 0, nil
}
