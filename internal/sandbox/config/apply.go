package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

// appliedKey keeps what the file last said of an account. It is part of the
// store's format.
func appliedKey(account string) string { return store.Key("config", account) }

// Apply creates the file's accounts, or changes those that the store has. A
// setting in the file takes the file's value. A setting that has been removed from
// the file since the last start returns to its default. All others stay as they are.
func (f *File) Apply(e *engine.Engine) error {
	for _, a := range f.accounts {
		var err error
		if _, missing := e.Account(a.Name); missing != nil {
			_, err = e.CreateAccount(a.Account)
		} else {
			err = f.update(e, a.Account)
		}
		if err != nil {
			return a.locate(err)
		}
		err = e.Store.Update(func(tx *store.Tx) error {
			tx.Save(appliedKey(a.Name), a.Sections)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *File) update(e *engine.Engine, wanted model.Account) error {
	var before map[string]json.RawMessage
	err := e.Store.View(func(tx *store.Tx) error {
		tx.Load(appliedKey(wanted.Name), &before)
		return nil
	})
	if err != nil {
		return err
	}
	patch := model.Account{Sections: map[string]json.RawMessage{}}
	maps.Copy(patch.Sections, wanted.Sections)
	for section, old := range before {
		keep := f.ownCredentials(wanted.Name, section)
		patch.Sections[section], err = withRemovals(old, wanted.Sections[section], keep, true)
		if err != nil {
			return err
		}
	}
	stored, err := e.Account(wanted.Name)
	if err != nil {
		return err
	}
	patched, err := e.PatchAccount(wanted.Name, patch)
	if err != nil {
		return err
	}
	if undone := undoneEdits(before, stored.Sections, patched.Sections); len(undone) > 0 {
		e.Logger.Warn("the config file has undone changes that were made in a portal or through the API",
			"account", wanted.Name, "settings", strings.Join(undone, ", "))
	}
	return nil
}

// Accounts returns what the file says of each account, by the account's name.
func (f *File) Accounts() map[string]model.Account {
	all := map[string]model.Account{}
	for _, a := range f.accounts {
		all[a.Name] = a.Account
	}
	return all
}

// ownCredentials has the keys that cannot go back to their defaults, because
// those are the default account's.
func (f *File) ownCredentials(account, section string) map[string]any {
	for _, provider := range f.providers {
		if provider.Info().Name == section && account != model.DefaultAccount {
			return provider.Credentials(ids.New(0, "unused"))
		}
	}
	return nil
}

// withRemovals adds to the merge patch now a null for each key that was only in
// before, unless keep has the key. An object directly in a section, such as its
// plans, loses only the entries that the file gave it.
func withRemovals(before, now json.RawMessage, keep map[string]any, isSection bool) (json.RawMessage, error) {
	old, patch := map[string]json.RawMessage{}, map[string]json.RawMessage{}
	if json.Unmarshal(before, &old) != nil || now != nil && (json.Unmarshal(now, &patch) != nil || patch == nil) {
		return now, nil // not objects, so now replaces all of it
	}
	for key, value := range old {
		var err error
		switch _, kept := keep[key]; {
		case kept:
		case patch[key] != nil, isSection && value[0] == '{':
			patch[key], err = withRemovals(value, patch[key], nil, false)
		default:
			patch[key] = json.RawMessage("null")
		}
		if err != nil {
			return nil, err
		}
	}
	return json.Marshal(patch)
}

// locate adds the file's line to an error of the engine. Such errors start with the
// section and the key, as in "inbank: bands[0].outcome is …".
func (a account) locate(err error) error {
	if model.StatusOf(err) == 0 {
		return fmt.Errorf("account %s: %w", a.Name, err)
	}
	section, complaint, _ := strings.Cut(err.Error(), ": ")
	place := a.source.Get(section)
	if place == nil {
		return a.source.Errorf("%w", err)
	}
	key, _, _ := strings.Cut(complaint, " ")
	if model.StatusOf(err) == http.StatusConflict {
		complaint += "; change them in one of the two, or delete the other account"
	}
	path := strings.TrimRight(key, ":,")
	place = place.At(path)
	if place.Key() != "" && strings.HasSuffix("."+path, "."+place.Key()) {
		complaint = strings.TrimPrefix(complaint, key+" ") // Errorf names the key already
	}
	return place.Errorf("%s", complaint)
}
