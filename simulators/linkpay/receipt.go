package linkpay

import (
	"strings"

	"paysandbox/internal/sim/checkout"
)

// row is one line of a summary. Its label is in English, unless a merchant wrote it.
type row struct{ Label, Value string }

// receipt is what both the page and the mail say of an attempt, in English.
type receipt struct {
	Title, Tone, Notice string
	Rows                []row
}

func receiptOf(a *attempt) receipt {
	d := &a.Data
	r := receipt{Title: "The payment was not finished", Tone: "wait", Notice: "Nothing has been charged."}
	switch {
	case isPaid(a.State) && isCardCheck(a):
		r.Title, r.Tone = "Your free trial has begun", "good"
	case isPaid(a.State):
		r.Title, r.Tone, r.Notice = "Payment successful", "good", "Thank you. You can close this page, or keep it as your receipt."
	case d.Error != nil:
		r.Title, r.Tone, r.Notice = "Payment failed", "bad", d.Error.Message
	case a.State == stateCancelled:
		r.Title = "Payment cancelled"
	}
	if d.Order.Plan != "" {
		r.Rows = append(r.Rows, row{"Plan", d.Order.Title})
	}
	for _, f := range formAttributes(a) {
		if f.Name != fieldAmount && f.Value != "" {
			r.Rows = append(r.Rows, row{f.Label, f.Value})
		}
	}
	if d.Card != nil {
		r.Rows = append(r.Rows, row{"Card", d.Card.Masked()})
	}
	if !d.open() {
		r.Rows = append(r.Rows, row{"Time", d.At.Format("2006-01-02 15:04 UTC")}, row{"Receipt number", d.LinkReference})
	}
	return r
}

// receiptMail words an attempt's receipt in the language of its link.
func receiptMail(w checkout.Wording, shop string, a *attempt) (subject, text string) {
	r := receiptOf(a)
	lines := []string{w.Text(r.Title)}
	if r.Tone == "bad" {
		lines = append(lines, w.Text(r.Notice))
	}
	lines = append(lines, "", w.Text("Merchant")+": "+shop, w.Text("Amount")+": "+w.Money(amountOf(&a.Payment), a.Currency))
	for _, line := range r.Rows {
		lines = append(lines, w.Text(line.Label)+": "+line.Value)
	}
	lines = append(lines, "", w.Text("This is a simulation. No money moves, and nothing reaches %s.", "LinkPay"))
	return w.Text(r.Title) + ": " + strings.Join(strings.Fields(shop), " "), strings.Join(lines, "\n") + "\n"
}
