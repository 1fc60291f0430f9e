package engine

import (
	"fmt"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// Payment is the part of a stored payment that the engine understands.
type Payment struct {
	model.Payment
	Seq     uint64   `json:"seq"`
	Aliases []string `json:"aliases,omitempty"` // see Tx.Alias
	// Pinned marks a record that goes on by itself, such as a subscription, and
	// so must not be dropped to make room.
	Pinned bool `json:"live,omitempty"`
}

// keys are the payment's entries in the indexes.
func (p *Payment) keys() []string {
	seq := store.Num(p.Seq)
	return []string{
		listPrefix(p.Account, p.Provider) + seq,
		referencePrefix(p.Account, p.Provider, p.Reference) + seq,
	}
}

// open gives a new payment its sequence number, and enters it in the indexes.
func (tx *Tx) open(p *Payment) error {
	if _, taken := tx.store.Get(idKey(p.ID)); taken {
		return fmt.Errorf("payment id %s is taken", p.ID)
	}
	if p.Kind == "" {
		p.Kind = model.KindPayment
	}
	p.Account = tx.Account.Name
	p.CreatedAt, p.UpdatedAt = tx.Now, tx.Now
	p.Seq = tx.store.Next(openedSequence)
	if tx.firstOpened == 0 {
		tx.firstOpened = p.Seq
	}
	tx.store.Put(idKey(p.ID), []byte(recordKey(p.Seq)))
	id := []byte(p.ID)
	for _, key := range p.keys() {
		tx.store.Put(key, id)
	}
	return nil
}

// loadRecord fills in p, and returns the provider's data as it is stored.
func loadRecord(s *store.Tx, key string, p *Payment) (data []byte, ok bool) {
	raw, ok := s.Get(key)
	ok = ok && s.Read(key, raw, func(r *store.Reader) { data = readPayment(r, p) })
	return data, ok
}

func findRecord(s *store.Tx, id string, p *Payment) (data []byte, ok bool) {
	key, ok := s.Get(idKey(id))
	if !ok {
		return nil, false
	}
	return loadRecord(s, string(key), p)
}

// Alias lets LoadByAlias find a payment by another id, such as its contract's.
func (tx *Tx) Alias(p *Payment, alias string) {
	if !slices.Contains(p.Aliases, alias) {
		p.Aliases = append(p.Aliases, alias)
	}
	tx.store.Put(aliasKey(p.Provider, alias), []byte(p.ID))
}

// Exists reports whether a payment is stored. One that was rolled back is not.
func (tx *Tx) Exists(p *Payment) bool {
	_, ok := tx.store.Get(idKey(p.ID))
	return ok
}

func (tx *Tx) payment(id string) (*Payment, bool) {
	p := &Payment{}
	_, ok := findRecord(tx.store, id, p)
	return p, ok
}

func (tx *Tx) paymentAt(seq uint64) (*Payment, bool) {
	p := &Payment{}
	_, ok := loadRecord(tx.store, recordKey(seq), p)
	return p, ok
}

// Move changes a state if the table allows that, and puts the change on the
// timeline. The state is the payment's own, or that of a part such as a contract.
func (tx *Tx) Move(p *Payment, table Machine, state *string, to string) error {
	move, ok := table.Find(*state, to)
	if !ok {
		return model.Conflict("the %s is %s, and cannot become %s", table.Name, *state, to)
	}
	*state = to
	tx.Record(p, model.Event{
		Kind: model.EventTransition, Machine: table.Name, From: move.From, To: to,
		Summary: fmt.Sprintf("The %s is %s: %s", table.Name, to, move.When),
	})
	return nil
}
