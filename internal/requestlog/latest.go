package requestlog

import (
	"cmp"
	"slices"

	"paysandbox/internal/model"
)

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

// ClearUnowned drops the entries that belong to no known account.
func (l *Log) ClearUnowned() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.rejected.drop(func(e *model.Request) bool { return e.Account == "" })
}

func (from *list) drop(unwanted func(*model.Request) bool) {
	from.entries = slices.DeleteFunc(from.entries, func(e *model.Request) bool {
		drop := unwanted(e)
		if drop {
			from.bytes -= size(e)
		}
		return drop
	})
}
