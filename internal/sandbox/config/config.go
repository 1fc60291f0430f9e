// Package config reads the accounts in a --config file, and puts them in force.
// It learns each provider's keys from the type of its settings.
package config

import (
	"context"
	"encoding/json"
	"reflect"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
)

// File is a config file whose keys and values are of the right kinds.
type File struct {
	accounts  []account // the default one first, named in the file or not
	providers []engine.Provider
}

type account struct {
	model.Account
	source *userfile.Value
}

// Load reads a parsed file.
func Load(root *userfile.Value, providers []engine.Provider) (*File, error) {
	keys, types, err := accountKeys(providers)
	if err != nil {
		return nil, err
	}
	items, err := accountList(root, keys)
	if err != nil {
		return nil, err
	}
	file := &File{providers: providers, accounts: []account{{model.Account{Name: model.DefaultAccount}, root}}}
	seen := map[string]bool{}
	for _, item := range items {
		a, err := readAccount(item, keys, types)
		switch {
		case err != nil:
			return nil, err
		case seen[a.Name]:
			return nil, item.At("name").Errorf("the file has an account %q already", a.Name)
		case a.Name == model.DefaultAccount:
			file.accounts[0] = a
		default:
			file.accounts = append(file.accounts, a)
		}
		seen[a.Name] = true
	}
	return file, nil
}

// accountKeys gives an account's keys, and the type of each of its sections.
func accountKeys(providers []engine.Provider) ([]string, map[string]reflect.Type, error) {
	keys := []string{"name", "callbacks"}
	types := map[string]reflect.Type{"callbacks": reflect.TypeFor[engine.Delivery]()}
	for _, provider := range providers {
		info := provider.Info()
		settings, err := provider.ParseSettings(info.Defaults)
		if err != nil {
			return nil, nil, err
		}
		keys = append(keys, info.Name)
		types[info.Name] = reflect.TypeOf(settings)
	}
	return keys, types, nil
}

func accountList(root *userfile.Value, keys []string) ([]*userfile.Value, error) {
	for _, key := range keys {
		if stray := root.Get(key); stray != nil {
			return nil, stray.Errorf(`unknown key %q here; it belongs to an account, under "accounts:" and "- name: %s"`, key, model.DefaultAccount)
		}
	}
	members, err := root.Members("accounts")
	if err != nil || len(members) == 0 {
		return nil, err
	}
	return members[0].Items()
}

func readAccount(item *userfile.Value, keys []string, types map[string]reflect.Type) (account, error) {
	a := account{model.Account{Sections: map[string]json.RawMessage{}}, item}
	members, err := item.Members(keys...)
	if err != nil {
		return a, err
	}
	for _, member := range members {
		if member.Key() == "name" {
			if err := member.Decode(&a.Name); err != nil {
				return a, err
			}
			continue
		}
		section, err := member.JSON(types[member.Key()])
		if err != nil {
			return a, err
		}
		if string(section) != "null" { // as a patch, null would reset the account's credentials
			a.Sections[member.Key()] = section
		}
	}
	if a.Name == "" {
		return a, item.Errorf("an account needs a name; the default account's is %s", model.DefaultAccount)
	}
	return a, nil
}

// Preview returns the accounts that a new sandbox would have with this file, or
// what is wrong with it.
func (f *File) Preview(seed uint64) ([]*engine.Account, error) {
	// The scratch engine is never started, so it sends and logs nothing.
	scratch, err := engine.New(engine.Config{Store: &store.Memory{}, Providers: f.providers, Seed: seed, Now: time.Now})
	if err != nil {
		return nil, err
	}
	defer scratch.Close(context.Background())
	if err := f.Apply(scratch); err != nil {
		return nil, err
	}
	return scratch.Accounts(), nil
}
