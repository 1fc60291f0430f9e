package gateway

import (
	"cmp"
	"fmt"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
)

// outcome is what has been decided about a call.
type outcome struct {
	refusal  *Refusal    // nil if the call succeeded
	fault    *model.Rule // the injected fault, if any
	response *model.Message
}

func (c *Call) serve(w http.ResponseWriter, route Route) {
	work, err := c.prepare(w, route)
	var out outcome
	if err == nil {
		err = c.Engine().Update(c.Account.Name, func(tx *engine.Tx) (err error) {
			out, err = c.run(tx, work)
			return err
		})
	}
	if err != nil {
		c.payment = nil
		out = c.refuse(refusalFor(err), nil)
	}
	c.finish(w, out)
}

func (c *Call) prepare(w http.ResponseWriter, route Route) (Work, error) {
	if err := c.readBody(w); err != nil {
		c.Account = c.api.Identify(c.Request)
		return nil, err
	}
	if err := c.api.Authenticate(c); err != nil {
		return nil, err
	}
	c.validate(route)
	return route.Handle(c)
}

// run does the work, or takes it back if the call is refused or a fault strikes
// first. Either way the call goes on the timeline in the same transaction.
func (c *Call) run(tx *engine.Tx, work Work) (out outcome, err error) {
	if c.api.Admit != nil {
		if err := c.api.Admit(c, tx); err != nil {
			return out, err
		}
	}
	var reply Reply
	var fault engine.Match
	var faulty bool
	failure := tx.Try(func() (err error) {
		reply, err = work(tx)
		if err := cmp.Or(err, c.Valid()); err != nil {
			return err
		}
		fault, faulty = tx.Match(model.RuleFault, c.api.Provider, c.payment, c.Operation.ID, c.Operation.Role, "")
		if faulty && hides(fault.Fault) && !fault.Commit {
			return injected(fault.Rule)
		}
		return nil
	})
	if faulty {
		tx.Spend(fault)
		out.fault = &fault.Rule
	}
	switch {
	case failure != nil:
		out = c.refuse(refusalFor(failure), out.fault)
		c.slot = 0 // the rollback has undone the reservation
		if c.payment != nil && !tx.Exists(c.payment) {
			c.payment = nil
		}
	case faulty && hides(fault.Fault):
		out = c.refuse(injected(fault.Rule), out.fault)
	default:
		out.response, err = c.encode(reply, out)
		if err != nil {
			return out, err
		}
	}
	if c.payment != nil {
		c.record(tx, out)
	}
	return out, nil
}

// hides reports whether a fault keeps the real answer from the caller.
func hides(f model.Fault) bool { return f.Status != 0 || f.Drop }

func injected(rule model.Rule) *Refusal {
	status := cmp.Or(rule.Status, http.StatusInternalServerError)
	return Refuse(status, model.CauseInjected, "", "injected %s", engine.DescribeRule(rule))
}

func (c *Call) refuse(r *Refusal, fault *model.Rule) outcome {
	out := outcome{refusal: r, fault: fault}
	if fault == nil || !fault.Drop {
		// An error shape is made of strings and numbers, which always encode.
		out.response, _ = c.encode(c.api.Refuse(c, r), out)
	}
	return out
}

func (c *Call) record(tx *engine.Tx, out outcome) {
	exchange := c.exchange(out)
	event := model.Event{
		Seq: c.slot, Kind: model.EventRequest, Operation: c.Operation.ID, Role: c.Operation.Role,
		Injected: out.fault != nil, Exchange: &exchange, Summary: "The shop called " + c.Operation.ID,
	}
	if out.response != nil {
		event.Summary += fmt.Sprintf(": %d", out.response.Status)
	}
	if out.refusal != nil {
		event.Summary += ", " + out.refusal.Hint
		event.Assumption = out.refusal.Assumption
	} else if out.fault != nil {
		event.Summary += ", with an injected " + engine.DescribeRule(*out.fault)
	}
	tx.Record(c.payment, event)
	for _, w := range c.warnings {
		tx.Warn(c.payment, w)
	}
}
