package shopper

import (
	"bytes"
	"fmt"
	"net/url"

	"github.com/PuerkitoBio/goquery"

	"paysandbox/internal/api/model"
)

// No checkout is this long, so a walk that gets there is going in circles.
const maxRequests = 40

// What a walk's requests are called in the evidence.
const (
	labelOpen = "open the payment page"
	labelNext = "open the next page"
)

func pressLabel(move Move, page Page) string {
	return fmt.Sprintf("press %s on the %s page", move.Step, page.Name)
}

func readPage(answer *model.Message, at *url.URL) (Page, *goquery.Document, error) {
	doc, err := goquery.NewDocumentFromReader(bytes.NewReader(answer.Body))
	if err != nil {
		return Page{}, nil, fmt.Errorf("reading the hosted page %s: %w", at, err)
	}
	main := doc.Find("main")
	if main.Length() == 0 {
		main = doc.Selection
	}
	page := Page{Name: main.AttrOr("data-page", ""), URL: at.String(), Status: answer.Status, Text: main.Text()}
	for _, button := range doc.Find("[data-step]").EachIter() {
		page.Steps = append(page.Steps, button.AttrOr("data-step", ""))
	}
	return page, doc, nil
}
