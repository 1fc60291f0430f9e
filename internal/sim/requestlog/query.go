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
	Rejected          bool // leaves out the accepted requests
	Limit             int  // above 0
}

// lists returns the lists that a query looks in.
func (l *Log) lists(q Query) []*list {
	if q.Rejected {
		return []*list{&l.rejected}
	}
	return []*list{&l.rejected, &l.accepted}
}

func (q Query) selects(e entry) bool {
	ofAccount := q.Account == "" || e.account == "" || e.account == q.Account
	return ofAccount && e.seq > q.After && (q.Provider == "" || e.provider == q.Provider)
}

// List returns the first entries after q.After, oldest first.
func (l *Log) List(q Query) model.RequestList {
	l.mu.Lock()
	defer l.mu.Unlock()
	result := model.RequestList{Last: l.last}
	var found []entry
	for _, from := range l.lists(q) {
		result.Truncated = result.Truncated || from.dropped > q.After
		for _, e := range from.entries {
			if q.selects(e) {
				found = append(found, e)
			}
		}
	}
	slices.SortFunc(found, func(a, b entry) int { return cmp.Compare(a.seq, b.seq) })
	result.More = len(found) > q.Limit
	result.Requests = unpack(found[:min(len(found), q.Limit)])
	return result
}

// Latest returns the last q.Limit entries, newest first, and how many match in all.
func (l *Log) Latest(q Query) (_ []model.Request, total int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var latest []entry
	for _, from := range l.lists(q) {
		limit := len(latest) + q.Limit
		for _, e := range slices.Backward(from.entries) {
			if !q.selects(e) || e.account == "" && e.seq <= l.hidden[q.Account] {
				continue
			}
			total++
			if len(latest) < limit {
				latest = append(latest, e)
			}
		}
	}
	slices.SortFunc(latest, func(a, b entry) int { return cmp.Compare(b.seq, a.seq) })
	return unpack(latest[:min(len(latest), q.Limit)]), total
}
