package requestlog

import (
	"bytes"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/store"
)

// entry is a request packed into bytes, with the fields that queries select by.
// Kept as maps and strings, a full log would double the garbage collector's work.
type entry struct {
	seq               uint64
	account, provider string
	packed            []byte
}

func (e entry) size() int {
	const overhead = 128
	return overhead + len(e.packed)
}

func pack(w *store.Writer, r *model.Request) entry {
	*w = (*w)[:0]
	w.Time(r.At)
	w.Text(r.Operation, r.Role, r.Payment, r.Cause, r.Hint, r.Assumption)
	w.Bool(r.Injected)
	w.Int(int64(len(r.Warnings)))
	for _, warning := range r.Warnings {
		w.Text(warning.Message, warning.Assumption)
	}
	w.Exchange(&r.Exchange)
	return entry{account: r.Account, provider: r.Provider, packed: bytes.Clone(*w)}
}

func unpack(entries []entry) []model.Request {
	requests := make([]model.Request, len(entries))
	for i, e := range entries {
		r := store.NewReader(e.packed)
		request := model.Request{Seq: e.seq, Account: e.account, Provider: e.provider, At: r.Time()}
		r.Text(&request.Operation, &request.Role, &request.Payment, &request.Cause, &request.Hint, &request.Assumption)
		request.Injected = r.Bool()
		for range r.Count() {
			var warning model.Warning
			r.Text(&warning.Message, &warning.Assumption)
			request.Warnings = append(request.Warnings, warning)
		}
		request.Exchange = r.Exchange()
		requests[i] = request
	}
	return requests
}
