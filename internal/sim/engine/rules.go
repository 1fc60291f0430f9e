package engine

import (
	"cmp"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

const (
	maxRulesPerScope = 100
	// maxReferenceRules is for each account. A payment's rules need no such limit,
	// since they are deleted with it.
	maxReferenceRules = 10_000
)

// AddRule sets a hold, a preset or a fault.
func (e *Engine) AddRule(rule model.Rule) (model.Rule, error) {
	rule.ID = e.nonces.UUID()
	if rule.Payment == "" {
		rule.Account = cmp.Or(rule.Account, model.DefaultAccount)
		scope := accountScope(rule.Account)
		if rule.Reference != "" {
			scope = referenceScope(rule.Account, rule.Reference)
		}
		err := e.Update(rule.Account, func(tx *Tx) error { return tx.addRule(scope, &rule) })
		return rule, err
	}
	err := e.UpdatePayment(rule.Payment, func(tx *Tx, p *Payment) error {
		if rule.Reference != "" {
			return model.Invalid("give a payment or a reference, not both")
		}
		if cmp.Or(rule.Account, p.Account) != p.Account || cmp.Or(rule.Provider, p.Provider) != p.Provider {
			return e.unknownPayment(p.ID)
		}
		rule.Account, rule.Provider = p.Account, p.Provider
		err := tx.addRule(paymentScope(p), &rule)
		tx.Record(p, model.Event{Kind: model.EventRule, Injected: true, Summary: "Set: " + DescribeRule(rule)})
		return err
	})
	return rule, err
}

func (tx *Tx) addRule(scope string, rule *model.Rule) error {
	if err := tx.engine.checkRule(rule); err != nil {
		return err
	}
	if len(store.All[model.Rule](tx.store, scope)) >= maxRulesPerScope {
		return model.Conflict("%d rules match the same payments already, which is the limit: remove some", maxRulesPerScope)
	}
	if rule.Reference != "" {
		count := 0
		for range tx.store.Ascend(referenceScopes(rule.Account)) {
			count++
		}
		if count >= maxReferenceRules {
			return model.Conflict("the account has %d rules for references, which is the limit: remove some, or reset it", maxReferenceRules)
		}
	}
	key := scope + store.Num(tx.store.Next("rules"))
	tx.store.Save(key, rule)
	tx.store.Put(rulePointerKey(rule.ID), []byte(key))
	return nil
}

// RemoveRule removes a rule of one kind. Removing a hold releases what it held.
func (e *Engine) RemoveRule(kind, id string) error {
	var rule model.Rule
	var key string
	owner := func(tx *store.Tx) (string, error) {
		pointer, _ := tx.Get(rulePointerKey(id))
		key = string(pointer)
		if key == "" || !tx.Load(key, &rule) || rule.Kind != kind {
			return "", model.NoSuchRule(kind, id)
		}
		return rule.Account, nil
	}
	err := e.transact(e.Store.Update, owner, func(tx *Tx) error {
		tx.deleteRule(key, rule)
		if p, ok := tx.payment(rule.Payment); ok {
			tx.Record(p, model.Event{Kind: model.EventRule, Summary: "Removed: " + DescribeRule(rule)})
			if kind == model.RuleHold {
				tx.unpark(parkedPrefix(p.Account)+store.Num(p.Seq), "")
				tx.resumeQueue(p)
			}
		}
		return nil
	})
	if err != nil || kind != model.RuleHold || rule.Payment != "" {
		return err
	}
	return e.resume(rule.Account)
}

// Rules lists the rules of one kind in an account, or in all if it is empty.
func (e *Engine) Rules(kind, account string) ([]model.Rule, error) {
	accounts, err := e.accountsNamed(account)
	if err != nil {
		return nil, err
	}
	rules := []model.Rule{}
	err = e.Store.View(func(tx *store.Tx) error {
		for _, a := range accounts {
			rules = append(rules, store.All[model.Rule](tx, rulesPrefix(a.Name))...)
		}
		return nil
	})
	return slices.DeleteFunc(rules, func(r model.Rule) bool { return r.Kind != kind }), err
}

func (tx *Tx) deleteRule(key string, rule model.Rule) {
	tx.store.Delete(key)
	tx.store.Delete(rulePointerKey(rule.ID))
}

func (tx *Tx) deleteRules(prefix string) {
	rules := store.All[model.Rule](tx.store, prefix)
	for _, rule := range rules {
		tx.store.Delete(rulePointerKey(rule.ID))
	}
	if len(rules) > 0 {
		tx.store.DeletePrefix(prefix)
	}
}

// Match is a rule that applies. Spend it once it has had its effect.
type Match struct {
	model.Rule
	key string
}

// Match finds a rule of one kind that aims at one of the targets. The narrowest
// scope wins, and then the newest rule. p is nil for a call about no payment.
func (tx *Tx) Match(kind, provider string, p *Payment, targets ...string) (Match, bool) {
	account := tx.Account.Name
	if _, _, some := tx.store.First(rulesPrefix(account)); !some {
		return Match{}, false
	}
	scopes := []string{accountScope(account)}
	if p != nil {
		scopes = []string{paymentScope(p), referenceScope(account, p.Reference), scopes[0]}
	}
	for _, scope := range scopes {
		for key, data := range tx.store.Descend(scope, "") {
			m := Match{key: key}
			tx.store.Decode(key, data, &m.Rule) // a damaged record fails the whole transaction
			if m.Kind == kind && m.Provider == provider && slices.Contains(targets, m.Target) {
				return m, true
			}
		}
	}
	return Match{}, false
}

// Spend counts one use of a rule, and removes it after its last.
func (tx *Tx) Spend(m Match) {
	switch m.Times {
	case 0:
	case 1:
		tx.deleteRule(m.key, m.Rule)
	default:
		m.Times--
		tx.store.Save(m.key, m.Rule)
	}
}

// Held reports whether a hold keeps back a payment's callbacks or a kind of job.
func (tx *Tx) Held(p *Payment, target string) bool {
	_, held := tx.Match(model.RuleHold, p.Provider, p, target)
	return held
}

// Preset uses the outcome that a test has chosen, or else returns otherwise.
func (tx *Tx) Preset(p *Payment, target, otherwise string) string {
	m, ok := tx.Match(model.RulePreset, p.Provider, p, target)
	if !ok {
		return otherwise
	}
	tx.Spend(m)
	tx.Record(p, model.Event{Kind: model.EventRule, Injected: true, Summary: "Used: " + DescribeRule(m.Rule)})
	return m.Outcome
}
