package engine

import (
	"errors"
	"testing"

	"paysandbox/internal/api/model"
)

// change passes the record "a" to fn, in a transaction of its own.
func (r *rig) change(fn func(*Tx, *Record[int]) error) error {
	return r.Update(account, func(tx *Tx) error {
		record, err := Load[int](tx, "biller", "a")
		if err != nil {
			return err
		}
		return fn(tx, record)
	})
}

func (r *rig) stored() (stored Record[int]) {
	r.t.Helper()
	r.must(r.change(func(_ *Tx, record *Record[int]) error {
		stored = *record
		return nil
	}))
	return stored
}

func TestATransactionSavesWhatChanged(t *testing.T) {
	table := Machine{Name: "plan", Moves: []Move{{From: "", To: "active"}}}
	refused := errors.New("refused")
	for name, c := range map[string]struct {
		change func(*Tx, *Record[int]) error
		state  string
		data   int
	}{
		"a move": {state: "active", change: func(tx *Tx, r *Record[int]) error {
			return tx.Move(&r.Payment, table, &r.State, "active")
		}},
		"changes through two loads": {data: 2, change: func(tx *Tx, r *Record[int]) error {
			again, err := Load[int](tx, "biller", "a")
			r.Data++
			again.Data++
			return err
		}},
		"a change beside a load as another type": {data: 1, change: func(tx *Tx, r *Record[int]) error {
			_, err := Load[any](tx, "biller", "a")
			r.Data++
			return err
		}},
		"changes around a failed Try, but not in it": {data: 2, change: func(tx *Tx, r *Record[int]) error {
			r.Data++
			_ = tx.Try(func() error {
				r.State, r.Data = "lost", 100
				return refused
			})
			r.Data++
			return nil
		}},
		"nothing of a failed transaction": {change: func(_ *Tx, r *Record[int]) error {
			r.Data++
			return refused
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 0)
			r.must(r.open("a"))
			if err := r.change(c.change); !errors.Is(err, refused) {
				r.must(err)
			}
			if got := r.stored(); got.State != c.state || got.Data != c.data {
				t.Errorf("stored %q and %d, want %q and %d", got.State, got.Data, c.state, c.data)
			}
		})
	}
}

func TestReadingARecordDoesNotUpdateIt(t *testing.T) {
	r := newRig(t, 0)
	r.must(r.open("a"))
	opened := r.stored().UpdatedAt
	if updated := r.stored().UpdatedAt; !updated.Equal(opened) {
		t.Errorf("a read moved UpdatedAt from %s to %s", opened, updated)
	}
}

func TestATableRunsOnlyAnAllowedRow(t *testing.T) {
	r := newRig(t, 0)
	r.must(r.open("a"))
	row := func(name string, from, to int) Action[int] {
		return Action[int]{
			Name:    name,
			Allowed: func(r *Record[int]) bool { return r.Data == from },
			Do: func(_ *Tx, r *Record[int]) error {
				r.Data = to
				return nil
			},
		}
	}
	table := Actions[int]{row("next", 1, 2), row("next", 0, 1), row("reset", 2, 0)}
	for _, step := range []struct {
		action, params string
		status, data   int
	}{
		{"unknown", "", 409, 0},
		{"reset", "", 409, 0},
		{"next", `{"by": 2}`, 400, 0},
		{"next", "", 0, 1},
		{"next", "", 0, 2},
	} {
		err := r.change(func(tx *Tx, record *Record[int]) error {
			return table.Run(tx, record, step.action, []byte(step.params))
		})
		if data := r.stored().Data; model.StatusOf(err) != step.status || data != step.data {
			t.Errorf("%+v: got %v, and the data %d", step, err, data)
		}
	}
}
