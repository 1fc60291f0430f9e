package payment

import (
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/mail"
	"paysandbox/simulators/linkpay/internal/outbox"
	"paysandbox/simulators/linkpay/internal/settings"
)

// Row is one line of a summary. Its label is in English, unless a merchant wrote it.
type Row struct{ Label, Value string }

// Receipt is what both the page and the mail say of an attempt, in English.
type Receipt struct {
	Title, Tone, Notice string
	Rows                []Row
}

// ReceiptOf words an attempt's receipt.
func ReceiptOf(a *Attempt) Receipt {
	d, r := &a.Data, receiptHeading(a)
	if d.Order.Plan != "" {
		r.Rows = append(r.Rows, Row{"Plan", d.Order.Title})
	}
	for _, f := range Attributes(a) {
		if f.Name != settings.FieldAmount && f.Value != "" {
			r.Rows = append(r.Rows, Row{f.Label, f.Value})
		}
	}
	if d.Card != nil {
		r.Rows = append(r.Rows, Row{"Card", d.Card.Masked()})
	}
	if d.Bank != nil {
		r.Rows = append(r.Rows, Row{"Bank", d.Bank.Name})
	}
	if !d.IsOpen() {
		r.Rows = append(r.Rows, Row{"Time", d.At.Format("2006-01-02 15:04 UTC")}, Row{"Receipt number", d.LinkReference})
	}
	return r
}

func receiptHeading(a *Attempt) Receipt {
	const notCharged = "Nothing has been charged."
	const thanks = "Thank you. You can close this page, or keep it as your receipt."
	switch {
	case a.State == StatePending:
		return Receipt{Title: "The payment is being processed", Tone: "wait", Notice: "The bank has not answered yet."}
	case isReversed(a.State):
		return Receipt{Title: "Payment returned", Tone: "wait", Notice: "Some or all of the amount has been returned."}
	case IsPaid(a.State) && IsCardCheck(a) && a.Data.Order.ByAPI():
		return Receipt{Title: "Your card has been saved", Tone: "good", Notice: notCharged}
	case IsPaid(a.State) && IsCardCheck(a):
		return Receipt{Title: "Your free trial has begun", Tone: "good", Notice: notCharged}
	case IsPaid(a.State):
		return Receipt{Title: "Payment successful", Tone: "good", Notice: thanks}
	case a.Data.Error != nil:
		return Receipt{Title: "Payment failed", Tone: "bad", Notice: a.Data.Error.Message}
	case a.State == StateCancelled:
		return Receipt{Title: "Payment cancelled", Tone: "wait", Notice: notCharged}
	}
	return Receipt{Title: "The payment was not finished", Tone: "wait", Notice: notCharged}
}

// mailReceipt puts the receipt into the outbox, in the language of the order.
func (p *Processor) mailReceipt(tx *engine.Tx, a *Attempt) error {
	to := a.Data.Order.Value(settings.FieldEmail)
	if !mail.IsAddress(to) {
		return nil
	}
	words, err := p.Site.Wording(a.Data.Order.Language)
	if err != nil {
		return err
	}
	receipt, shop := ReceiptOf(a), settings.Of(tx.Account).ShopName
	lines := []string{words.Text(receipt.Title)}
	if receipt.Tone == "bad" {
		lines = append(lines, words.Text(receipt.Notice))
	}
	lines = append(lines, "")
	for _, row := range append([]Row{{"Merchant", shop}, {"Amount", words.Money(Amount(a), a.Currency)}}, receipt.Rows...) {
		lines = append(lines, words.Text(row.Label)+": "+row.Value)
	}
	lines = append(lines, "", words.Text("This is a simulation. No money moves, and nothing reaches %s.", "LinkPay"))
	p.Mail.Post(tx, outbox.Letter{
		To: to, Payment: a.ID, Receipt: a.Data.Path(),
		Subject: words.Text(receipt.Title) + ": " + strings.Join(strings.Fields(shop), " "),
		Text:    strings.Join(lines, "\n") + "\n",
	})
	tx.Note(&a.Payment, model.EventNote, "A receipt for %s is in the outbox", to)
	return nil
}
