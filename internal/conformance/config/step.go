package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/http/httpguts"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
)

type step struct {
	Get     string            `json:"get"`
	Post    string            `json:"post"`
	Put     string            `json:"put"`
	Patch   string            `json:"patch"`
	Delete  string            `json:"delete"`
	Submit  string            `json:"submit"`
	Run     []string          `json:"run"`
	When    map[string]words  `json:"when"`
	As      string            `json:"as"`
	Set     map[string]string `json:"set"`
	Headers map[string]string `json:"headers"`
	Form    map[string]string `json:"form"`
	JSON    json.RawMessage   `json:"json"`
	Env     map[string]string `json:"env"`
	Follow  *bool             `json:"follow"`
	Extract map[string]source `json:"extract"`
}

type source struct {
	JSON    string            `json:"json"`
	Header  string            `json:"header"`
	Cookie  string            `json:"cookie"`
	CSS     string            `json:"css"`
	Attr    string            `json:"attr"`
	Regex   string            `json:"regex"`
	Count   bool              `json:"count"`
	Default *string           `json:"default"`
	Map     map[string]string `json:"map"`
	Decimal bool              `json:"decimal"`
	Sum     bool              `json:"sum"`
}

var (
	anyPlaceholder = regexp.MustCompile(`\{\{[^{}]*\}\}|\$\{[^}]*\}`)
	shell          = regexp.MustCompile(`(?i)^((ba|da|z|k|a|fi)?sh|cmd|powershell|pwsh)(\.exe)?$`)
	scriptOption   = regexp.MustCompile(`(?i)^(-[a-z]*c|/c|-command)$`)
)

func (c *compiler) step(path string, s step, known scope, results []string) shop.Step {
	out := shop.Step{
		Where: c.file + ", " + path, When: map[string][]string{}, Extract: map[string]shop.Source{},
		As: s.As, Set: s.Set, Submit: s.Submit, Run: s.Run, Env: s.Env, Header: s.Headers, Form: s.Form,
		Follow: s.Follow == nil || *s.Follow,
	}
	for name, allowed := range s.When {
		c.use(path+".when."+name, known, name)
		out.When[name] = allowed
		switch name {
		case "provider":
			c.oneOf(path+".when.provider", providerNames(), allowed...)
		case "kind":
			c.oneOf(path+".when.kind", []string{driver.KindOnline, driver.KindBarcode, driver.KindSubscription}, allowed...)
		}
	}
	if role, ok := c.roles[s.As]; ok {
		maps.Copy(known, role)
	} else if s.As != "" {
		c.fail(path+".as", "there is no session %q under sessions", s.As)
	}
	c.templates(path+".set", known, s.Set)
	for _, name := range slices.Sorted(maps.Keys(s.Set)) {
		c.define(path+".set", name, known, results)
	}
	c.action(path, s, known, &out)
	c.headers(path+".headers", known, s.Headers)
	c.templates(path+".form", known, s.Form)
	c.templates(path+".env", known, s.Env)
	if s.JSON != nil {
		decoder := json.NewDecoder(bytes.NewReader(s.JSON))
		decoder.UseNumber()
		_ = decoder.Decode(&out.JSON) // it was just written as JSON
		if _, isText := out.JSON.(string); isText {
			c.fail(path+".json", "write the body as keys and values, not as one text, so that its values can be escaped")
		}
		c.tree(path+".json", known, out.JSON)
	}
	names := slices.Sorted(maps.Keys(s.Extract))
	for _, name := range names {
		source := c.source(path+".extract."+name, known, s.Extract[name])
		// A source that finds no count would silently turn off the "exactly once" checks.
		source.Required = shop.IsCounter(name) && isResult(name, results)
		out.Extract[name] = source
	}
	for _, name := range names {
		c.define(path+".extract", name, known, results)
	}
	return out
}

// action reads what the step does, and refuses the keys that do not go with that.
func (c *compiler) action(path string, s step, known scope, out *shop.Step) {
	verb, takes, verbs := "set", []string{}, 0
	request := []string{"as", "headers", "follow", "extract"}
	for method, target := range map[string]string{
		http.MethodGet: s.Get, http.MethodPost: s.Post, http.MethodPut: s.Put, http.MethodPatch: s.Patch, http.MethodDelete: s.Delete,
	} {
		if target == "" {
			continue
		}
		verbs++
		verb, takes = strings.ToLower(method), request
		out.Method, out.Path = method, target
		if method != http.MethodGet {
			takes = append(takes, "form", "json")
		}
		c.template(path+"."+verb, known, target)
		if !rooted(target) && anyPlaceholder.FindString(target) != target {
			c.fail(path+"."+verb, "must start with / or with http://, or be one placeholder that holds a link")
		}
	}
	if s.Submit != "" {
		verbs++
		verb, takes = "submit", append(request, "form")
		c.selector(path+".submit", known, s.Submit)
	}
	if len(s.Run) > 0 {
		verbs++
		verb, takes = "run", []string{"json", "env", "extract"}
		c.command(path+".run", known, s.Run)
	}
	if verbs > 1 || verbs == 0 && len(s.Set) == 0 {
		c.fail(path, "a step needs just one of get, post, put, patch, delete, submit and run; start each step with a dash")
	}
	if s.Form != nil && s.JSON != nil {
		c.fail(path+".json", "a request has a form or json, not both")
	}
	members, _ := c.root.At(path).Members()
	for _, member := range members {
		if key := member.Key(); !slices.Contains(append(takes, verb, "when", "set"), key) {
			c.fail(path+"."+key, "does not go with %s", verb)
		}
	}
}

func (c *compiler) command(path string, known scope, arguments []string) {
	if arguments[0] == "" || len(shop.Placeholders(arguments[0])) > 0 {
		c.fail(path, "the first item must name the program")
	}
	for i, argument := range arguments {
		c.template(fmt.Sprintf("%s[%d]", path, i), known, argument)
		inShell := slices.ContainsFunc(arguments[:i], func(a string) bool { return shell.MatchString(filepath.Base(a)) })
		if inShell && scriptOption.MatchString(arguments[i-1]) && anyPlaceholder.MatchString(argument) {
			c.fail(path, `a value in a shell's script would be run as code; pass it under env, and write "$NAME" in the script`)
		}
	}
}

func (c *compiler) headers(path string, known scope, headers map[string]string) {
	c.templates(path, known, headers)
	for name := range headers {
		if !httpguts.ValidHeaderFieldName(name) {
			c.fail(path+"."+name, "this cannot be a header's name")
		}
	}
}

func (c *compiler) tree(path string, known scope, node any) {
	switch node := node.(type) {
	case string:
		c.template(path, known, node)
	case []any:
		for i, item := range node {
			c.tree(fmt.Sprintf("%s[%d]", path, i), known, item)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(node)) {
			c.template(path+"."+key, known, key)
			c.tree(path+"."+key, known, node[key])
		}
	}
}

func (c *compiler) selector(path string, known scope, selector string) {
	c.template(path, known, selector)
	if _, err := cascadia.ParseGroup(anyPlaceholder.ReplaceAllString(selector, "x")); err != nil {
		c.fail(path, "not a CSS selector: %w", err)
	}
}

func (c *compiler) source(path string, known scope, s source) shop.Source {
	out := shop.Source{
		JSON: s.JSON, Header: s.Header, Cookie: s.Cookie, CSS: s.CSS, Attr: s.Attr, Count: s.Count,
		Regex: s.Regex, Default: s.Default, Map: map[string]string{}, Decimal: s.Decimal, Sum: s.Sum,
	}
	places := len(slices.DeleteFunc([]string{s.JSON, s.Header, s.Cookie, s.CSS}, func(place string) bool { return place == "" }))
	switch {
	case places > 1 || places == 0 && s.Regex == "":
		c.fail(path, "needs one of json, header, cookie and css, or a regex; a selector that starts with # needs quotes")
	case s.Attr != "" && s.CSS == "":
		c.fail(path+".attr", "goes only with css")
	case s.Sum && (s.Count || s.Decimal || s.Default != nil || s.Map != nil):
		c.fail(path+".sum", "adds up amounts in euros, so it does not go with count, decimal, default or map")
	case s.CSS != "":
		c.selector(path+".css", known, s.CSS)
	}
	c.template(path+".json", known, s.JSON)
	if s.Default != nil {
		c.template(path+".default", known, *s.Default)
	}
	c.template(path+".regex", known, s.Regex)
	if err := shop.CheckRegex(s.Regex); err != nil {
		c.fail(path+".regex", "%w", err)
	}
	for word, meaning := range s.Map {
		out.Map[strings.ToLower(word)] = meaning
	}
	return out
}
