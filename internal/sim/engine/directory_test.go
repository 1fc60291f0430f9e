package engine

import (
	"encoding/json"
	"maps"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ids"
)

// laterRelease is a provider with a credential that the stored accounts lack.
type laterRelease struct {
	biller
	name string
}

func (p laterRelease) Info() Info { return Info{Name: p.name, Defaults: []byte(`{"key":"default"}`)} }

func (laterRelease) Credentials(source *ids.Source) map[string]any {
	return map[string]any{"key": source.UUID()}
}

func TestStoredAccountsGetTheirOwnNewCredentials(t *testing.T) {
	for section, providers := range map[string][]Provider{
		"added":  {biller{}, laterRelease{name: "added"}},
		"biller": {laterRelease{name: "biller"}},
	} {
		r := newRig(t, 0)
		for range 2 {
			_, err := r.CreateAccount(model.Account{})
			r.must(err)
		}
		config := r.Config
		config.Providers = providers
		restart := func() map[string]string {
			e, err := New(config)
			r.must(err)
			defer e.Close(t.Context())
			owners := map[string]string{}
			for _, a := range e.Accounts() {
				var settings struct{ Key string }
				r.must(json.Unmarshal(a.Sections[section], &settings))
				owners[settings.Key] = a.Name
			}
			return owners
		}
		first, second := restart(), restart()
		if len(first) != 3 || first["default"] != account || !maps.Equal(first, second) {
			t.Errorf("%s: the keys' owners are %v, and after another restart %v", section, first, second)
		}
	}
}
