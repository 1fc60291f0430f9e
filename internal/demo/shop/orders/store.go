package orders

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"go.etcd.io/bbolt"
)

// maxOrders bounds the memory of a shop that is left running. A store with a file keeps all.
const maxOrders = 50_000

// ErrReferenceTaken means that an earlier order has the same reference.
var ErrReferenceTaken = errors.New("an earlier order has this reference")

// Store holds the orders in memory, and hands out copies.
type Store struct {
	file *bbolt.DB // nil unless the store comes from Open

	mu          sync.Mutex
	oldestFirst []*row
	byID        map[string]*row
	byReference map[key]*row
	byPayment   map[key]*row
	byForm      map[string]*row
	unsaved     map[*row]bool
	lastNumber  uint64
}

type key struct{ provider, value string }

type row struct {
	number   uint64
	order    Order
	payments []string
	busy     sync.Mutex
}

// NewStore returns an empty store.
func NewStore() *Store {
	return &Store{
		byID: map[string]*row{}, byReference: map[key]*row{}, byPayment: map[key]*row{}, byForm: map[string]*row{},
		unsaved: map[*row]bool{},
	}
}

// Add stores a pending order under an id that cannot be guessed, and makes up
// a reference if it has none.
func (s *Store) Add(o Order) (Order, error) {
	o.ID = strings.ToLower(rand.Text())
	o.Status = Pending
	if o.Reference == "" {
		o.Reference = "DS-" + rand.Text()[:10]
	}
	o.Note("Order placed.")

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byReference[key{o.Provider, o.Reference}] != nil {
		return Order{}, fmt.Errorf("%w: %q", ErrReferenceTaken, o.Reference)
	}
	if s.file == nil && len(s.oldestFirst) == maxOrders {
		s.dropOldestLocked()
	}
	s.lastNumber++
	r := &row{number: s.lastNumber, order: o.clone()}
	s.insertLocked(r)
	s.changedLocked(r)
	return o, nil
}

func (s *Store) insertLocked(r *row) {
	s.oldestFirst = append(s.oldestFirst, r)
	s.byID[r.order.ID] = r
	s.byReference[key{r.order.Provider, r.order.Reference}] = r
	for _, payment := range r.payments {
		s.byPayment[key{r.order.Provider, payment}] = r
	}
	s.indexFormsLocked(r)
}

func (s *Store) indexFormsLocked(r *row) {
	for _, form := range r.order.Forms {
		s.byForm[form] = r
	}
}

func (s *Store) dropOldestLocked() {
	r := s.oldestFirst[0]
	s.oldestFirst = s.oldestFirst[1:]
	delete(s.byID, r.order.ID)
	delete(s.byReference, key{r.order.Provider, r.order.Reference})
	for _, payment := range r.payments {
		delete(s.byPayment, key{r.order.Provider, payment})
	}
	for _, form := range r.order.Forms {
		delete(s.byForm, form)
	}
}

// Get finds an order by its id.
func (s *Store) Get(id string) (Order, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byID[id].read()
}

// ByReference finds an order by the reference that the provider was told.
func (s *Store) ByReference(provider, reference string) (Order, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byReference[key{provider, reference}].read()
}

// ByPayment finds an order by any of the payments that it has had.
func (s *Store) ByPayment(provider, payment string) (Order, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byPayment[key{provider, payment}].read()
}

// ByForm finds the order that a form's submission has placed or changed.
func (s *Store) ByForm(form string) (Order, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byForm[form].read()
}

func (r *row) read() (Order, bool) {
	if r == nil {
		return Order{}, false
	}
	return r.order.clone(), true
}

// Recent returns the newest n orders, newest first.
func (s *Store) Recent(n int) []Order {
	s.mu.Lock()
	defer s.mu.Unlock()
	var recent []Order
	for _, r := range slices.Backward(s.oldestFirst[max(0, len(s.oldestFirst)-n):]) {
		recent = append(recent, r.order.clone())
	}
	return recent
}

// Update is a transaction: nothing else sees the order between what change
// reads and what it writes.
func (s *Store) Update(id string, change func(*Order)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.byID[id]
	if r == nil {
		return
	}
	change(&r.order)
	r.order.Version++
	if payment := r.order.Payment; payment != "" && !slices.Contains(r.payments, payment) {
		r.payments = append(r.payments, payment)
		s.byPayment[key{r.order.Provider, payment}] = r
	}
	s.indexFormsLocked(r)
	s.changedLocked(r)
}

// WithLock runs work under a lock on one order. It is for work that calls a
// provider, which is too slow for Update because that blocks every order.
func (s *Store) WithLock(id string, work func(Order) error) error {
	s.mu.Lock()
	r := s.byID[id]
	s.mu.Unlock()
	if r == nil {
		return fmt.Errorf("there is no order %q", id)
	}
	r.busy.Lock()
	defer r.busy.Unlock()
	o, _ := s.Get(id)
	return work(o)
}
