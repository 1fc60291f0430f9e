package config

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/userfile"
)

// words is a list that may be written as its one item.
type words []string

func (w *words) UnmarshalJSON(data []byte) error {
	var items []json.RawMessage
	if json.Unmarshal(data, &items) != nil {
		items = []json.RawMessage{data}
	}
	*w = nil
	for _, item := range items {
		word := string(item)
		if strings.ContainsAny(word[:1], "[{") {
			return errors.New("must be a word or a list of words")
		}
		_ = json.Unmarshal(item, &word) // a number stays as it is written
		if word != "" {
			*w = append(*w, word)
		}
	}
	return nil
}

// reader turns a decoded file into a File, and keeps its first mistake.
type reader struct {
	root   *userfile.Value
	file   string
	lookup func(string) (string, bool)
	config *shop.Config
	err    error
	// notSecret names the variables whose values may appear in reports.
	notSecret []string
}

func (r *reader) fail(path, format string, args ...any) {
	if r.err == nil {
		r.err = r.root.At(path).Errorf(format, args...)
	}
}

func (r *reader) oneOf(path string, choices []string, given ...string) {
	for i, word := range given {
		if !slices.Contains(choices, word) {
			r.fail(fmt.Sprintf("%s[%d]", path, i), "%q is not one of %s", word, strings.Join(choices, ", "))
		}
	}
}

// expand replaces the variables in a text, and calls seen for each.
func (r *reader) expand(path, text string, seen func(match, value string, secret bool)) string {
	return shop.Expand(text, func(match, name, fallback string, hasFallback bool) string {
		value, set := r.lookup(name)
		if !set && !hasFallback {
			r.fail(path, "the environment variable %s is not set; set it, or give a default as in ${%[1]s:-default}", name)
		}
		fromEnvironment := value != ""
		if !fromEnvironment {
			value = fallback
		}
		seen(match, value, fromEnvironment && !slices.Contains(r.notSecret, name))
		return value
	})
}

func (r *reader) text(path, text string) string {
	return r.expand(path, text, func(string, string, bool) {})
}

// variables stores the values of a template's variables. They are filled in later,
// together with its placeholders, so that they too are escaped for their place.
func (r *reader) variables(path, template string) {
	r.expand(path, template, func(match, value string, secret bool) {
		r.config.Variables[match] = value
		if secret {
			r.config.Secrets = append(r.config.Secrets, value)
		}
	})
}

func (r *reader) each(path string, texts []string) []string {
	var expanded []string
	for _, text := range texts {
		if value := r.text(path, text); value != "" {
			expanded = append(expanded, value)
		}
	}
	return expanded
}

// paths resolves paths against the file's folder, not the working directory.
func (r *reader) paths(path string, texts []string) []string {
	files := r.each(path, texts)
	for i, file := range files {
		if !filepath.IsAbs(file) {
			files[i] = filepath.Join(r.config.Dir, file)
		}
	}
	return files
}

// path is paths for a key that takes one, or none.
func (r *reader) path(path, text string) string {
	return cmp.Or(r.paths(path, []string{text})...)
}
