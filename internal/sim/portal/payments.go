package portal

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

// PageSize is how many rows a list shows at once.
const PageSize = 50

// Pager has the links to a list's other pages. The template "pager" draws it.
type Pager struct{ Newest, Older string }

// Pager makes the links. next is the cursor of the following page, or empty.
func (p *Portal) Pager(r *ui.Request, path, next string) (pager Pager) {
	link := func(cursor string) string {
		query := r.URL.Query()
		query.Set("cursor", cursor)
		return p.Path(path) + "?" + query.Encode()
	}
	if r.Value("cursor") != "" {
		pager.Newest = link("")
	}
	if next != "" {
		pager.Older = link(next)
	}
	return pager
}

// Listing is one page of a portal's payments. The template "search" draws its filters.
type Listing[T any] struct {
	Records []*engine.Record[T]
	Search  engine.Search
	States  []string
	Pager   Pager
}

// Narrowed reports whether a search or paging may be hiding some payments.
func (l Listing[T]) Narrowed() bool { return l.Search != engine.Search{} || l.Pager != Pager{} }

// List finds the payments for the portal's front page, newest first.
func List[T any](p *Portal, r *ui.Request, states []string) (Listing[T], error) {
	list := Listing[T]{Search: engine.Search{Text: r.Value("q"), State: r.Value("state")}, States: states}
	query := engine.PaymentQuery{Account: r.Account.Name, Provider: p.provider, Cursor: r.Value("cursor"), Limit: PageSize}
	found, err := p.kit.Engine.Search(query, list.Search)
	if err != nil {
		return list, err
	}
	list.Pager = p.Pager(r, "", found.Next)
	err = p.kit.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		for _, payment := range found.Payments {
			// One that cannot be loaded has been dropped since the search.
			record, err := engine.Load[T](tx, p.provider, payment.ID)
			if err == nil && record.Kind == model.KindPayment {
				list.Records = append(list.Records, record)
			}
		}
		return nil
	})
	return list, err
}

// Load reads the record of the route's {id}, if it is this account's and this provider's.
func Load[T any](p *Portal, r *ui.Request) (record *engine.Record[T], err error) {
	err = p.kit.Engine.View(r.Account.Name, func(tx *engine.Tx) error {
		record, err = engine.Load[T](tx, p.provider, r.Var("id"))
		return err
	})
	return record, err
}
