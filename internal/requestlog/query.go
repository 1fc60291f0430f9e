package requestlog

import (
	"cmp"
	"slices"

	"paysandbox/internal/model"
)

// Query selects entries. Empty fields select all.
type Query struct {
	// Account also selects the entries that belong to no known account.
	Account, Provider string
	After             uint64
	Rejected          bool // only those
	Limit             int  // above 0
}

// List returns the first entries after q.After, oldest first.
func (l *Log) List(q Query) model.RequestList {
	l.mu.Lock()
	defer l.mu.Unlock()
	result := model.RequestList{Requests: []model.Request{}, Last: l.last}
	lists := []*list{&l.rejected}
	if !q.Rejected {
		lists = append(lists, &l.accepted)
	}
	var found []*model.Request
	for _, from := range lists {
		result.Truncated = result.Truncated || from.dropped > q.After
		for _, e := range from.entries {
			if e.Seq > q.After && (q.Account == "" || e.Account == "" || e.Account == q.Account) && (q.Provider == "" || e.Provider == q.Provider) {
				found = append(found, e)
			}
		}
	}
	slices.SortFunc(found, func(a, b *model.Request) int { return cmp.Compare(a.Seq, b.Seq) })
	result.More = len(found) > q.Limit
	for _, e := range found[:min(len(found), q.Limit)] {
		result.Requests = append(result.Requests, *e)
	}
	return result
}

// Latest returns the last q.Limit entries, newest first, and how many there are
// in all. It reads q.Account and q.Rejected. Nobody may change the entries.
func (l *Log) Latest(q Query) (latest []*model.Request, total int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	lists := []*list{&l.rejected}
	if !q.Rejected {
		lists = append(lists, &l.accepted)
	}
	for _, from := range lists {
		limit := len(latest) + q.Limit
		for _, e := range slices.Backward(from.entries) {
			if e.Account != "" && e.Account != q.Account {
				continue
			}
			if total++; len(latest) < limit {
				latest = append(latest, e)
			}
		}
	}
	slices.SortFunc(latest, func(a, b *model.Request) int { return cmp.Compare(b.Seq, a.Seq) })
	return latest[:min(len(latest), q.Limit)], total
}
