package report

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"paysandbox/internal/conformance/result"
)

const (
	columnWidth = 42
	// The terminal shows the start of a longer statement. The HTML report has more.
	cellLines = 3
)

// longID matches a UUID or a hash, whose start is enough in a narrow column.
var longID = regexp.MustCompile(`\b[0-9a-f-]{32,}\b|\b[0-9a-z]{20,}\b`)

func shortID(word string) string {
	if !strings.ContainsAny(word, "0123456789") {
		return word
	}
	return word[:4] + "…"
}

// columns draws an interleaving as text, under its summary.
func columns(shown *result.Interleaving) []string {
	if shown == nil {
		return nil
	}
	line := func(a, b string) string { return strings.TrimRight(fmt.Sprintf("%-*s │ %s", columnWidth, a, b), " ") }
	rule := strings.Repeat("─", columnWidth+1)
	lines := append(wrap(shown.Summary), "", line("A: "+shown.A, "B: "+shown.B), rule+"┼"+rule)
	for _, row := range shown.Rows {
		for _, text := range cell(rowText(row)) {
			if row.Column == "A" {
				lines = append(lines, line(text, ""))
			} else {
				lines = append(lines, line("", text))
			}
		}
	}
	return lines
}

func rowText(row result.Row) string {
	text := longID.ReplaceAllStringFunc(oneLine(row.Text), shortID)
	switch {
	case row.Mark == result.MarkFault:
		return "▶ " + text
	case row.Service == "":
		return "(" + text + ")"
	case row.Mark != "":
		return fmt.Sprintf("%s: %s: %s", strings.ToUpper(string(row.Mark)), row.Service, text)
	}
	return row.Service + ": " + text
}

// cell breaks a text to fit a column, between words where it can.
func cell(text string) []string {
	var lines []string
	for utf8.RuneCountInString(text) > columnWidth {
		if len(lines) == cellLines-1 {
			return append(lines, clip(text, columnWidth-1))
		}
		head := fmt.Sprintf("%.*s", columnWidth, text)
		if space := strings.LastIndexByte(head, ' '); space > columnWidth/2 {
			head = head[:space]
		}
		lines = append(lines, head)
		text = "  " + strings.TrimLeft(text[len(head):], " ")
	}
	return append(lines, text)
}
