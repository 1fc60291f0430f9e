package engine

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	jsonpatch "github.com/evanphx/json-patch/v5"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
)

// Account is one merchant, with parsed settings. It is never changed: a patch
// makes a new one.
type Account struct {
	model.Account
	delivery Delivery
	settings map[string]Settings
}

// Settings returns what the provider's ParseSettings gave.
func (a *Account) Settings(provider string) Settings { return a.settings[provider] }

const (
	deliverySection  = "callbacks"
	deliveryDefaults = `{"timeout": "10s", "retries": ["1s", "5m", "1h", "24h", "48h", "72h"]}`
	maxTimeout       = model.Duration(5 * time.Minute)
	maxRetries       = 50
	maxRetryGap      = model.Duration(365 * 24 * time.Hour)
)

// Delivery is the section of an account that says how callbacks are sent. Every
// other section belongs to a provider.
type Delivery struct {
	Timeout model.Duration   `json:"timeout"`
	Retries []model.Duration `json:"retries"` // how long to wait before each retry
}

func parseDelivery(raw json.RawMessage) (d Delivery, err error) {
	err = strictjson.Decode(raw, &d)
	switch {
	case err != nil:
	case d.Timeout <= 0 || d.Timeout > maxTimeout:
		err = fmt.Errorf("timeout must be above 0 and at most %s, not %s", maxTimeout, d.Timeout)
	case len(d.Retries) > maxRetries:
		err = fmt.Errorf("retries has %d entries; the most is %d", len(d.Retries), maxRetries)
	case slices.ContainsFunc(d.Retries, func(gap model.Duration) bool { return gap < 0 || gap > maxRetryGap }):
		err = fmt.Errorf("each of the retries must be from 0s to %s", maxRetryGap)
	}
	return d, err
}

// buildAccount applies patches to the defaults, in order, and checks the result.
// A key that a patch removes has its default again.
func (e *Engine) buildAccount(name string, patches ...map[string]json.RawMessage) (*Account, error) {
	defaults := map[string]json.RawMessage{deliverySection: json.RawMessage(deliveryDefaults)}
	for _, info := range e.infos {
		defaults[info.Name] = info.Defaults
	}
	sections := maps.Clone(defaults)
	for _, patch := range patches {
		for section, changes := range patch {
			if defaults[section] == nil {
				known := slices.Sorted(maps.Keys(defaults))
				return nil, model.Invalid("an account has no section %q: use %s", section, model.OneOf(known))
			}
			var err error
			sections[section], err = patchSection(defaults[section], sections[section], changes)
			if err != nil {
				return nil, model.Invalid("%s: %v", section, err)
			}
		}
	}

	a := &Account{Account: model.Account{Name: name, Sections: sections}, settings: map[string]Settings{}}
	var err error
	a.delivery, err = parseDelivery(sections[deliverySection])
	if err != nil {
		return nil, model.Invalid("%s: %v", deliverySection, err)
	}
	for _, info := range e.infos {
		a.settings[info.Name], err = e.providers[info.Name].ParseSettings(sections[info.Name])
		if err != nil {
			return nil, model.Invalid("%s: %v", info.Name, err)
		}
	}
	return a, nil
}

func patchSection(defaults, current, changes json.RawMessage) (json.RawMessage, error) {
	var object map[string]json.RawMessage
	if json.Unmarshal(changes, &object) != nil {
		return nil, errors.New("must be an object")
	}
	if object == nil {
		return defaults, nil
	}
	patched, err := jsonpatch.MergePatch(current, changes)
	if err != nil {
		return nil, err
	}
	return jsonpatch.MergePatch(defaults, patched)
}
