package shop

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/PuerkitoBio/goquery"
	"github.com/tidwall/gjson"
	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/lib/money"
)

// page is what one step led to.
type page struct {
	// chain has the step's exchange, and one for each redirect that it followed.
	chain []model.Exchange
	at    *url.URL // nil after a command
	jar   *httpclient.Jar
	doc   *goquery.Document
}

func (p *page) last() model.Exchange { return p.chain[len(p.chain)-1] }

func (p *page) body() []byte { return withoutBOM(p.last().Response.Body) }

func (p *page) document() *goquery.Document {
	if p.doc != nil {
		return p.doc
	}
	body := p.body()
	if !utf8.Valid(body) {
		encoding, _, _ := charset.DetermineEncoding(body, p.last().Response.Header.Get("Content-Type"))
		if decoded, err := encoding.NewDecoder().Bytes(body); err == nil {
			body = decoded
		}
	}
	var err error
	p.doc, err = goquery.NewDocumentFromReader(bytes.NewReader(body))
	if err != nil {
		// The parser refuses only a page that is nested too deeply. That counts as empty.
		p.doc = goquery.NewDocumentFromNode(&html.Node{Type: html.DocumentNode})
	}
	return p.doc
}

// withoutBOM drops the byte-order mark that an editor can leave in a PHP file.
func withoutBOM(body []byte) []byte { return bytes.TrimPrefix(body, []byte("\ufeff")) }

// extract gives the values that the step's sources find on a page.
func (s Step) extract(p *page, f *filler) (Values, error) {
	found := Values{}
	for _, name := range slices.Sorted(maps.Keys(s.Extract)) {
		source := s.Extract[name]
		if source.Sum {
			total, err := sumAmounts(source.matches(p, f))
			if err != nil {
				return found, fmt.Errorf("%s: %w", name, err)
			}
			found[name] = strconv.FormatInt(int64(total), 10)
			continue
		}
		value, ok := source.find(p, f)
		if !ok && source.Default != nil {
			value, ok = f.text(*source.Default), true
		}
		if !ok {
			if source.Required && httpclient.Status(p.last()) < http.StatusBadRequest {
				return found, fmt.Errorf("found no %s; mend its source, or give it a default", name)
			}
			continue
		}
		if word, ok := source.Map[strings.ToLower(value)]; ok {
			value = word
		}
		if source.Decimal {
			cents, err := parseAmount(value)
			if err != nil {
				return found, fmt.Errorf("%s: %w", name, err)
			}
			value = strconv.FormatInt(int64(cents), 10)
		}
		found[name] = value
	}
	return found, f.err
}

// matches gives the source's texts, narrowed by its regex.
func (s Source) matches(p *page, f *filler) []string {
	texts := s.texts(p, f)
	if s.Regex == "" {
		return texts
	}
	pattern, err := regexp.Compile(f.escaped(s.Regex, escapeRegex))
	if err != nil {
		f.fail(err)
		return nil
	}
	var matches []string
	for _, text := range texts {
		for _, m := range pattern.FindAllStringSubmatch(text, -1) {
			matches = append(matches, m[min(1, len(m)-1)])
		}
	}
	return matches
}

// escapeRegex groups the text, so that a repetition after it applies to all of it.
func escapeRegex(text string) string { return "(?:" + regexp.QuoteMeta(text) + ")" }

// CheckRegex gives the mistake in a Source's Regex, if it has one.
func CheckRegex(template string) error {
	_, err := regexp.Compile(placeholder.ReplaceAllLiteralString(template, escapeRegex("x")))
	return err
}

func (s Source) find(p *page, f *filler) (string, bool) {
	texts := s.matches(p, f)
	switch {
	case s.Count:
		return strconv.Itoa(len(texts)), true
	case len(texts) == 0:
		return "", false
	}
	return texts[0], texts[0] != "" || s.Attr != ""
}

// texts gives what stands in each place that the source names.
func (s Source) texts(p *page, f *filler) (texts []string) {
	switch {
	case s.Header != "":
		for _, e := range slices.Backward(p.chain) {
			texts = append(texts, e.Response.Header.Values(s.Header)...)
		}
	case s.Cookie != "" && p.at != nil:
		for _, cookie := range p.jar.Cookies(p.at, http.MethodGet, false) {
			if cookie.Name != s.Cookie {
				continue
			}
			// Frameworks percent-encode a token in its cookie, and want it back decoded.
			if decoded, err := url.PathUnescape(cookie.Value); err == nil {
				cookie.Value = decoded
			}
			texts = append(texts, cookie.Value)
		}
	case s.CSS != "":
		for _, element := range p.document().Find(f.escaped(s.CSS, escapeCSS)).EachIter() {
			if s.Attr == "" {
				texts = append(texts, strings.Join(strings.Fields(element.Text()), " "))
			} else if value, ok := element.Attr(s.Attr); ok {
				texts = append(texts, value)
			}
		}
	case s.JSON != "":
		if !gjson.ValidBytes(p.body()) {
			return nil
		}
		// A value can only stand in a quoted string, as in #(ref=="{{reference}}").
		path := f.escaped(s.JSON, strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace)
		for _, item := range gjson.GetBytes(p.body(), path).Array() {
			texts = append(texts, item.String())
		}
	case s.Cookie == "":
		texts = []string{strings.TrimSpace(string(p.body()))}
	}
	return texts
}

var (
	number    = regexp.MustCompile(`\d(?:[\d.,'\s\p{Zs}]*\d)?`)
	grouping  = regexp.MustCompile(`[.,'\s\p{Zs}]`)
	inEuros   = regexp.MustCompile(`^(\d+|\d{1,3}(?:[.,'\s\p{Zs}]\d{3})+)(?:[.,](\d+))?$`)
	ambiguous = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
)

// parseAmount reads an amount as shops print it: 19.99, "€1,499.95", "1 499,95 €".
// A refund is often shown as negative, so the sign is dropped.
func parseAmount(text string) (money.Cents, error) {
	numbers := number.FindAllString(text, -1)
	if len(numbers) != 1 || !inEuros.MatchString(numbers[0]) {
		return 0, fmt.Errorf("%q is not one amount, such as 19.99; narrow it with a regex", text)
	}
	if ambiguous.MatchString(numbers[0]) {
		return 0, fmt.Errorf("%q could be thousands or decimals; take the amount from a place that shows two decimals", text)
	}
	m := inEuros.FindStringSubmatch(numbers[0])
	return money.Parse(grouping.ReplaceAllString(m[1], "") + "." + m[2] + "0")
}

func sumAmounts(texts []string) (money.Cents, error) {
	var total money.Cents
	for _, text := range texts {
		cents, err := parseAmount(text)
		if err != nil {
			return 0, err
		}
		total += cents
	}
	return total, nil
}
