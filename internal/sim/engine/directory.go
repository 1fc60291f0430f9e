package engine

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ids"
	"paysandbox/internal/sim/store"
)

const maxAccounts = 1000

var accountName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)

// directory keeps the accounts parsed and indexed, since every request needs one.
type directory struct {
	// editing is held for the whole of a change to an account, so that no change overwrites another.
	editing sync.Mutex

	mu          sync.RWMutex
	byName      map[string]*Account
	byLookupKey map[lookupKey]*Account
}

type lookupKey struct{ provider, value string }

func (a *Account) lookupKeys() (all []lookupKey) {
	for provider, settings := range a.settings {
		for _, value := range settings.LookupKeys() {
			all = append(all, lookupKey{provider, value})
		}
	}
	return all
}

// publish replaces the account of that name, or removes it if next is nil.
func (d *directory) publish(name string, next *Account) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if old := d.byName[name]; old != nil {
		for _, id := range old.lookupKeys() {
			delete(d.byLookupKey, id)
		}
		delete(d.byName, name)
	}
	if next != nil {
		for _, id := range next.lookupKeys() {
			d.byLookupKey[id] = next
		}
		d.byName[name] = next
	}
}

func unknownAccount(name string) error {
	return model.NotFound("there is no account %q", name)
}

// Account finds an account by its name.
func (e *Engine) Account(name string) (*Account, error) {
	e.accounts.mu.RLock()
	defer e.accounts.mu.RUnlock()
	if a := e.accounts.byName[name]; a != nil {
		return a, nil
	}
	return nil, unknownAccount(name)
}

// AccountOf finds an account by one of its Settings.LookupKeys, or returns nil.
func (e *Engine) AccountOf(provider, value string) *Account {
	e.accounts.mu.RLock()
	defer e.accounts.mu.RUnlock()
	return e.accounts.byLookupKey[lookupKey{provider, value}]
}

// Accounts lists the accounts by name.
func (e *Engine) Accounts() []*Account {
	e.accounts.mu.RLock()
	defer e.accounts.mu.RUnlock()
	byName := func(a, b *Account) int { return strings.Compare(a.Name, b.Name) }
	return slices.SortedFunc(maps.Values(e.accounts.byName), byName)
}

// accountsNamed returns the one account of that name, or all if it is empty.
func (e *Engine) accountsNamed(name string) ([]*Account, error) {
	if name == "" {
		return e.Accounts(), nil
	}
	a, err := e.Account(name)
	return []*Account{a}, err
}

func (e *Engine) loadAccounts() error {
	e.accounts.byName, e.accounts.byLookupKey = map[string]*Account{}, map[lookupKey]*Account{}
	var stored []model.Account
	err := e.Store.View(func(tx *store.Tx) error {
		stored = store.All[model.Account](tx, accountPrefix)
		return nil
	})
	if err != nil {
		return err
	}
	if len(stored) == 0 {
		_, err := e.saveAccount(model.DefaultAccount)
		return err
	}
	for _, s := range stored {
		if err := e.loadAccount(s); err != nil {
			return fmt.Errorf("stored account %s: %w", s.Name, err)
		}
	}
	return nil
}

// loadAccount makes up the credentials that a release has added since the account
// was stored. Their defaults would not do, since those are the default account's.
func (e *Engine) loadAccount(stored model.Account) error {
	if stored.Name != model.DefaultAccount {
		// A source of its own leaves a seeded sandbox's other ids as they were.
		added, err := e.missingCredentials(stored, ids.New(e.Seed, "credentials/"+stored.Name))
		if err != nil {
			return err
		}
		if len(added) > 0 {
			_, err := e.saveAccount(stored.Name, stored.Sections, added)
			return err
		}
	}
	a, err := e.buildAccount(stored.Name, stored.Sections)
	if err == nil {
		e.accounts.publish(a.Name, a)
	}
	return err
}

// missingCredentials returns a patch with a fresh value for each credential that
// the account lacks.
func (e *Engine) missingCredentials(a model.Account, source *ids.Source) (map[string]json.RawMessage, error) {
	patch := map[string]json.RawMessage{}
	for _, info := range e.infos {
		var present map[string]json.RawMessage
		_ = a.Section(info.Name, &present) // a missing section has no credentials
		fresh := e.providers[info.Name].Credentials(source)
		maps.DeleteFunc(fresh, func(key string, _ any) bool { return present[key] != nil })
		if len(fresh) == 0 {
			continue
		}
		section, err := json.Marshal(fresh)
		if err != nil {
			return nil, err
		}
		patch[info.Name] = section
	}
	return patch, nil
}

// CreateAccount adds an account, with fresh credentials wherever it has none.
func (e *Engine) CreateAccount(wanted model.Account) (*Account, error) {
	e.accounts.editing.Lock()
	defer e.accounts.editing.Unlock()
	name := wanted.Name
	if name == "" {
		name = "account-" + e.ids.Text(8, ids.Lower)
	}
	if !accountName.MatchString(name) {
		return nil, model.Invalid("name must be 1 to 64 letters, digits, dots, dashes or underscores, and start with a letter or a digit; got %.100q", name)
	}
	if _, err := e.Account(name); err == nil {
		return nil, model.Conflict("there is an account %q already", name)
	}
	if len(e.accounts.byName) >= maxAccounts { // safe to read, since only the holder of editing writes it
		return nil, model.Conflict("there are %d accounts, which is the limit: delete those that are finished", maxAccounts)
	}
	fresh, err := e.missingCredentials(model.Account{}, e.ids)
	if err != nil {
		return nil, err
	}
	return e.saveAccount(name, fresh, wanted.Sections)
}

// PatchAccount applies a JSON merge patch.
func (e *Engine) PatchAccount(name string, patch model.Account) (*Account, error) {
	e.accounts.editing.Lock()
	defer e.accounts.editing.Unlock()
	old, err := e.Account(name)
	if err != nil {
		return nil, err
	}
	if patch.Name != "" && patch.Name != name {
		return nil, model.Invalid("an account cannot be renamed")
	}
	patched, err := e.saveAccount(name, old.Sections, patch.Sections)
	if err != nil {
		return nil, err
	}
	return patched, e.followURLs(old, patched)
}

// CheckPatch says why PatchAccount would find a patch invalid, and changes nothing.
func (e *Engine) CheckPatch(a *Account, patch model.Account) error {
	_, err := e.buildAccount(a.Name, a.Sections, patch.Sections)
	return err
}

func (e *Engine) saveAccount(name string, patches ...map[string]json.RawMessage) (*Account, error) {
	a, err := e.buildAccount(name, patches...)
	if err != nil {
		return nil, err
	}
	for _, id := range a.lookupKeys() {
		if other := e.AccountOf(id.provider, id.value); other != nil && other.Name != name {
			return nil, model.Conflict("%s: account %q has one of these credentials already, and no two accounts may share one", id.provider, other.Name)
		}
	}
	err = e.Store.Update(func(tx *store.Tx) error {
		tx.Save(accountKey(name), a.Account)
		offset, _ := readOffset(tx, name)
		writeOffset(tx, name, offset)
		return nil
	})
	if err != nil {
		return nil, err
	}
	e.accounts.publish(name, a)
	return a, nil
}

// DeleteAccount removes an account and all that belongs to it.
func (e *Engine) DeleteAccount(name string) error {
	if name == model.DefaultAccount {
		return model.Conflict("the default account cannot be deleted; reset it instead")
	}
	e.accounts.editing.Lock()
	defer e.accounts.editing.Unlock()
	err := e.reset(name, func(tx *Tx) {
		tx.store.Delete(clockKey(name))
		tx.store.Delete(accountKey(name))
	})
	if err == nil {
		e.accounts.publish(name, nil)
	}
	return err
}
