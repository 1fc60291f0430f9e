package requestlog

import (
	"cmp"
	"slices"

	"paysandbox/internal/api/model"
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
	result := model.RequestList{Last: l.last}
	lists := []*list{&l.rejected}
	if !q.Rejected {
		lists = append(lists, &l.accepted)
	}
	var found []entry
	for _, from := range lists {
		result.Truncated = result.Truncated || from.dropped > q.After
		for _, e := range from.entries {
			if e.seq > q.After && (q.Account == "" || e.account == "" || e.account == q.Account) && (q.Provider == "" || e.provider == q.Provider) {
				found = append(found, e)
			}
		}
	}
	slices.SortFunc(found, func(a, b entry) int { return cmp.Compare(a.seq, b.seq) })
	result.More = len(found) > q.Limit
	result.Requests = unpack(found[:min(len(found), q.Limit)])
	return result
}

// Latest returns the last q.Limit entries, newest first, and how many there are
// in all. It reads q.Account and q.Rejected.
func (l *Log) Latest(q Query) (_ []model.Request, total int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var latest []entry
	lists := []*list{&l.rejected}
	if !q.Rejected {
		lists = append(lists, &l.accepted)
	}
	for _, from := range lists {
		limit := len(latest) + q.Limit
		for _, e := range slices.Backward(from.entries) {
			if e.account != "" && e.account != q.Account {
				continue
			}
			if total++; len(latest) < limit {
				latest = append(latest, e)
			}
		}
	}
	slices.SortFunc(latest, func(a, b entry) int { return cmp.Compare(b.seq, a.seq) })
	return unpack(latest[:min(len(latest), q.Limit)]), total
}
