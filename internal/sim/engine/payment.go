package engine

import (
	"bytes"
	"encoding/json"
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

// Record is a payment together with its provider's own data.
type Record[T any] struct {
	Payment
	Data T `json:"data"`
}

// keys are the payment's entries in the indexes.
func (p *Payment) keys() []string {
	seq := store.Num(p.Seq)
	return []string{
		listPrefix(p.Account, p.Provider) + seq,
		referencePrefix(p.Account, p.Provider, p.Reference) + seq,
	}
}

// Open enters a new payment, whose ID, Provider, Reference and first State are
// set and never change but for the state. Save its record afterwards.
func (tx *Tx) Open(p *Payment) error {
	if _, taken := tx.store.Get(idKey(p.ID)); taken {
		return fmt.Errorf("payment id %s is taken", p.ID)
	}
	if p.Kind == "" {
		p.Kind = model.KindPayment
	}
	p.Account, p.CreatedAt, p.Seq = tx.Account.Name, tx.Now, tx.store.Next(openedSequence)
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

// Save stores the record.
func (r *Record[T]) Save(tx *Tx) {
	r.UpdatedAt = tx.Now
	data := &tx.engine.encoding
	data.Reset()
	if err := json.NewEncoder(data).Encode(&r.Data); err != nil {
		tx.store.Fail(fmt.Errorf("encoding payment %s: %w", r.ID, err))
	}
	tx.store.Write(recordKey(r.Seq), func(w *store.Writer) { writePayment(w, &r.Payment, bytes.TrimSpace(data.Bytes())) })
	tx.unpin(&r.Payment)
}

// Load reads a provider's payment. Another account's is not found.
func Load[T any](tx *Tx, provider, id string) (*Record[T], error) {
	r := &Record[T]{}
	data, ok := findRecord(tx.store, id, &r.Payment)
	if !ok || r.Account != tx.Account.Name || r.Provider != provider || !tx.store.Decode(id, data, &r.Data) {
		return nil, tx.engine.unknownPayment(id)
	}
	return r, nil
}

// Change loads a payment, and saves it if change succeeds.
func Change[T any](tx *Tx, provider, id string, change func(*Record[T]) error) error {
	r, err := Load[T](tx, provider, id)
	if err == nil {
		err = change(r)
	}
	if err == nil {
		r.Save(tx)
	}
	return err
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
// Save the record afterwards.
func (tx *Tx) Alias(p *Payment, alias string) {
	if !slices.Contains(p.Aliases, alias) {
		p.Aliases = append(p.Aliases, alias)
	}
	tx.store.Put(aliasKey(p.Provider, alias), []byte(p.ID))
}

// LoadByAlias is Load for an id that was given to Tx.Alias.
func LoadByAlias[T any](tx *Tx, provider, alias string) (*Record[T], error) {
	id, ok := tx.store.Get(aliasKey(provider, alias))
	if !ok {
		return nil, tx.engine.unknownPayment(alias)
	}
	return Load[T](tx, provider, string(id))
}

// Exists reports whether a payment is stored, as one that was rolled back is not.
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

// Move changes a state of the payment, its own or a part's, if the table allows
// that, and puts it on the timeline. Save the record afterwards.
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
