package orders

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// maxOrders bounds the memory of a shop that is left running.
const maxOrders = 50_000

// ErrReferenceTaken means that an earlier order has the same reference.
var ErrReferenceTaken = errors.New("an earlier order has this reference")

// Book holds the orders in memory, and hands out copies.
type Book struct {
	mu          sync.Mutex
	oldestFirst []*row
	byID        map[string]*row
	byReference map[key]*row
	byPayment   map[key]*row
}

type key struct{ provider, value string }

type row struct {
	order    Order
	payments []string
	busy     sync.Mutex
}

// NewBook returns an empty book.
func NewBook() *Book {
	return &Book{byID: map[string]*row{}, byReference: map[key]*row{}, byPayment: map[key]*row{}}
}

// Add stores a pending order under an id that cannot be guessed, and makes up
// a reference if it has none.
func (b *Book) Add(o Order) (Order, error) {
	o.ID = strings.ToLower(rand.Text())
	o.Status = Pending
	if o.Reference == "" {
		o.Reference = "DS-" + rand.Text()[:10]
	}
	o.Note("Order placed.")

	b.mu.Lock()
	defer b.mu.Unlock()
	reference := key{o.Provider, o.Reference}
	if b.byReference[reference] != nil {
		return Order{}, fmt.Errorf("%w: %q", ErrReferenceTaken, o.Reference)
	}
	if len(b.oldestFirst) == maxOrders {
		b.dropOldestLocked()
	}
	r := &row{order: o.clone()}
	b.oldestFirst = append(b.oldestFirst, r)
	b.byID[o.ID], b.byReference[reference] = r, r
	return o, nil
}

func (b *Book) dropOldestLocked() {
	r := b.oldestFirst[0]
	b.oldestFirst = b.oldestFirst[1:]
	delete(b.byID, r.order.ID)
	delete(b.byReference, key{r.order.Provider, r.order.Reference})
	for _, payment := range r.payments {
		delete(b.byPayment, key{r.order.Provider, payment})
	}
}

// Get finds an order by its id.
func (b *Book) Get(id string) (Order, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.byID[id].read()
}

// ByReference finds an order by the reference that the provider was told.
func (b *Book) ByReference(provider, reference string) (Order, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.byReference[key{provider, reference}].read()
}

// ByPayment finds an order by any of the payments that it has had.
func (b *Book) ByPayment(provider, payment string) (Order, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.byPayment[key{provider, payment}].read()
}

func (r *row) read() (Order, bool) {
	if r == nil {
		return Order{}, false
	}
	return r.order.clone(), true
}

// Recent returns the newest n orders, newest first.
func (b *Book) Recent(n int) []Order {
	b.mu.Lock()
	defer b.mu.Unlock()
	var recent []Order
	for _, r := range slices.Backward(b.oldestFirst[max(0, len(b.oldestFirst)-n):]) {
		recent = append(recent, r.order.clone())
	}
	return recent
}

// Update is a transaction: nothing else sees the order between what change
// reads and what it writes.
func (b *Book) Update(id string, change func(*Order)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	r := b.byID[id]
	if r == nil {
		return
	}
	change(&r.order)
	r.order.Version++
	if payment := r.order.Payment; payment != "" && !slices.Contains(r.payments, payment) {
		r.payments = append(r.payments, payment)
		b.byPayment[key{r.order.Provider, payment}] = r
	}
}

// Exclusively runs work that calls a provider, and so is too slow for Update,
// while no other such work runs on the same order.
func (b *Book) Exclusively(id string, work func(Order) error) error {
	b.mu.Lock()
	r := b.byID[id]
	b.mu.Unlock()
	if r == nil {
		return fmt.Errorf("there is no order %q", id)
	}
	r.busy.Lock()
	defer r.busy.Unlock()
	o, _ := b.Get(id)
	return work(o)
}
