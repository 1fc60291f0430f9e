package control

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"io"
	"math"
	"net/http"
	"regexp"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
	"paysandbox/simulators/linkpay/internal/catalogue"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// exportBatch is how many payments one transaction reads, so that a slow download holds nothing up.
const exportBatch = 500

func exportColumns() []string {
	return strings.Fields(`transaction_time payment_reference linkpay_token linkpay_reference order_reference
		payment_state amount currency account_id customer_name customer_email invoice_number reference_number
		custom_field_1 custom_field_2 custom_field_3 custom_field_4 subscription_token merchants_subscription_id
		cc_type cc_last_four_digits cc_holder_name state_3ds stan`)
}

func exportRow(s *settings.Settings, a *payment.Attempt, separator string) (cells []string) {
	values := map[string]string{"currency": a.Currency, "subscription_token": a.Data.Subscription}
	for _, f := range payment.CallbackFields(s, a) {
		values[f.Name] = f.Text()
	}
	for _, column := range exportColumns() {
		value := cmp.Or(values[column], a.Data.Order.Value(column))
		switch {
		case column != "amount":
			value = keepDigits(asText(value))
		case separator == "semicolon":
			value = strings.Replace(value, ".", ",", 1)
		}
		cells = append(cells, value)
	}
	return cells
}

// A spreadsheet may split lines at another separator than the file's. So a formula can start after any separator.
var innerFormula = regexp.MustCompile(`([,;\t\r\n])([ "]*[=+\-@＝＋－＠])`)

// asText keeps a spreadsheet from taking a cell for a formula.
func asText(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, ` "`), "=+-@\t\r\n＝＋－＠") == 0 {
		cell = "'" + cell
	}
	return innerFormula.ReplaceAllString(cell, "$1'$2")
}

var (
	numberOrDate = regexp.MustCompile(`^[0-9][0-9 .,:/%eE+-]*$`)
	shortWhole   = regexp.MustCompile(`^(0|[1-9][0-9]{0,10})$`)
)

// keepDigits writes ="0012" for a cell that a spreadsheet would change by reading it as
// a number or a date. The pattern allows no quote, so the cell cannot leave its string.
func keepDigits(cell string) string {
	if numberOrDate.MatchString(cell) && !shortWhole.MatchString(cell) {
		return `="` + cell + `"`
	}
	return cell
}

// writeRows ends each row with CRLF itself, because the CSV writer's own option for
// that drops the carriage returns inside cells.
func writeRows(w io.Writer, rows [][]string, separator string) error {
	var text bytes.Buffer
	table := csv.NewWriter(&text)
	if separator == "semicolon" {
		table.Comma = ';'
	}
	for _, row := range rows {
		if err := table.WriteAll([][]string{row}); err != nil {
			return err
		}
		text.Truncate(text.Len() - len("\n"))
		text.WriteString("\r\n")
	}
	_, err := text.WriteTo(w)
	return err
}

func (api *API) exportPayments(w http.ResponseWriter, r *http.Request) {
	var payments index.Index
	separator := cmp.Or(r.URL.Query().Get("separator"), "comma")
	account, err := api.accountOf(r, "separator", "deleted")
	if err == nil {
		payments, err = api.exported(r, account)
	}
	if err := cmp.Or(err, model.CheckChoice("separator", separator, "comma", "semicolon")); err != nil {
		rest.WriteError(w, err)
		return
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="linkpay-`+mux.Vars(r)["token"]+`.csv"`)
	if api.writeTable(w, account, payments, separator) != nil {
		panic(http.ErrAbortHandler) // drops the connection, so that half a file is not taken for the whole
	}
}

// exported finds the payments that a request asks for: those of a link, or of a deleted one that had its token.
func (api *API) exported(r *http.Request, account *engine.Account) (payments index.Index, err error) {
	token := mux.Vars(r)["token"]
	deleted, err := rest.Number(r, "deleted", 0, 1, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	err = api.Engine.View(account.Name, func(tx *engine.Tx) error {
		earlier := link.Generation(tx, token)
		switch {
		case earlier == 0 && settings.Of(account).Links[token] == nil:
			return catalogue.Unknown(account, "link", token)
		case int(deleted) > earlier:
			return model.NotFound("deleted is %d, and only %d deleted links have had the token %s", deleted, earlier, token)
		case deleted > 0:
			payments = index.PaymentsOfLink(token, int(deleted)-1)
		default:
			payments = link.Payments(tx, token)
		}
		return nil
	})
	return payments, err
}

// writeTable writes a link's payments, newest first.
func (api *API) writeTable(w io.Writer, account *engine.Account, payments index.Index, separator string) error {
	// Without a byte-order mark, Excel reads the file in a local code page.
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	list := records(payments, func(a *payment.Attempt) any { return exportRow(settings.Of(account), a, separator) })
	rows, cursor := [][]string{exportColumns()}, ""
	for {
		items, next, err := api.Page(account.Name, list, cursor, exportBatch)
		for _, item := range items {
			rows = append(rows, item.([]string))
		}
		if err := cmp.Or(err, writeRows(w, rows, separator)); err != nil || next == "" {
			return err
		}
		rows, cursor = nil, next
	}
}
