package linkpay

import (
	"cmp"
	"encoding/csv"
	"io"
	"net/http"
	"regexp"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

// exportBatch is how many payments one transaction reads, so that a slow
// download holds nothing up.
const exportBatch = 500

func exportColumns() []string {
	return []string{
		"transaction_time", "payment_reference", paramToken, "linkpay_reference", fieldReference, "payment_state", "amount", "currency",
		"account_id", fieldName, fieldEmail, fieldInvoice, "reference_number",
		"custom_field_1", "custom_field_2", "custom_field_3", "custom_field_4",
		"subscription_token", fieldSubscriptionID, "cc_type", "cc_last_four_digits", "cc_holder_name", "state_3ds", "stan",
	}
}

func exportRow(s *settings, a *attempt) (cells []string) {
	values := map[string]string{"currency": a.Currency, "subscription_token": a.Data.Subscription}
	for _, f := range paymentFields(s, a) {
		values[f.Name] = f.Text()
	}
	for _, column := range exportColumns() {
		cells = append(cells, asText(cmp.Or(values[column], a.Data.Order.value(column))))
	}
	return cells
}

// A spreadsheet that splits at another separator than the file's finds cells
// within cells, and so a formula may start after any of them.
var innerFormula = regexp.MustCompile(`([,;\t\r\n])([ "]*[=+\-@＝＋－＠])`)

// asText keeps a spreadsheet from taking a cell for a formula.
func asText(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@\t\r\n＝＋－＠") == 0 {
		cell = "'" + cell
	}
	return innerFormula.ReplaceAllString(cell, "$1'$2")
}

// exportPayments writes a link's payments, newest first.
func (p *provider) exportPayments(w http.ResponseWriter, r *http.Request) {
	var o *opening
	account, err := p.controlAccount(r, "separator")
	if err == nil {
		o, err = p.ownLink(r, account)
	}
	separator := cmp.Or(r.URL.Query().Get("separator"), "comma")
	if err = cmp.Or(err, model.CheckChoice("separator", separator, "comma", "semicolon")); err != nil {
		rest.WriteError(w, err)
		return
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="linkpay-`+o.token+`.csv"`)
	// Without a byte-order mark, Excel reads the file in a local code page.
	_, err = io.WriteString(w, "\uFEFF")
	table := csv.NewWriter(w)
	if table.UseCRLF = true; separator == "semicolon" {
		table.Comma = ';'
	}
	rows, cursor := [][]string{exportColumns()}, ""
	for err == nil && len(rows) > 0 {
		if err = table.WriteAll(rows); err == nil {
			rows, cursor, err = p.exportBatch(o, cursor)
		}
	}
	if err != nil {
		panic(http.ErrAbortHandler) // so that half a file is not taken for the whole
	}
}

func (p *provider) exportBatch(o *opening, cursor string) (rows [][]string, next string, err error) {
	err = p.engine.View(o.account.Name, func(tx *engine.Tx) error {
		for _, found := range tx.Aliases(name, indexPrefix(tx, indexLink, o.token), cursor, exportBatch) {
			a, err := loadAttempt(tx, found.Payment)
			if err != nil {
				return err
			}
			rows, next = append(rows, exportRow(settingsOf(tx.Account), a)), found.Rest
		}
		return nil
	})
	return rows, next, err
}
