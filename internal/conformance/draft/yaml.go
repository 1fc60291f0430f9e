package draft

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"paysandbox/internal/conformance/shop"
)

const lineWidth = 100

var (
	// These need no quotes, between braces either.
	plainScalar = regexp.MustCompile(`^[\pL/_][\pL\d/_.=-]*(?: [\pL\d/_.=-]+)*$`)
	plainPath   = regexp.MustCompile(`^(/|https?://)[\w/.?&=%{}:-]*[\w/}]$`)
	notText     = regexp.MustCompile(`(?i)^(true|false|null|yes|no|on|off|y|n)$`)
)

// file is a conformance.yaml that is being written.
type file struct {
	strings.Builder
	*drafter
}

func (d *drafter) yaml() []byte {
	f := &file{drafter: d}
	f.comment(0, "Written by conformance init from a browser's recording. Run conformance check, and then conformance run. "+
		"docs/conformance-yaml.md describes every key.")
	if names := d.usedVariables(); len(names) > 0 {
		f.comment(0, "Set these variables first. Their values are in the recording, and were kept out of this file: "+strings.Join(names, ", "))
	}
	f.shopSection()
	f.line(0, "\nsandbox:")
	f.keys(1, d.Sandbox)
	if len(d.CA) > 0 {
		f.line(0, "\nca: %s", flow(d.CA))
	}
	f.session()
	f.line(0, "\nhooks:")
	f.startHook()
	f.readHook()
	f.line(0, "")
	f.comment(1, "A reconcile hook for the job that polls the provider, and a refund hook, each add scenarios.")
	f.statuses()
	return []byte(f.String())
}

func (f *file) line(depth int, format string, args ...any) {
	fmt.Fprintf(f, "%s%s\n", strings.Repeat("  ", depth), fmt.Sprintf(format, args...))
}

// comment wraps a text. Parts of it come from the shop, so it keeps only what can be printed.
func (f *file) comment(depth int, text string) {
	line := "#"
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }) {
		if len(line) > 1 && 2*depth+len(line)+len(word) >= lineWidth {
			f.line(depth, "%s", line)
			line = "#"
		}
		line += " " + word
	}
	f.line(depth, "%s", line)
}

func (f *file) marks(depth int, key string) {
	for _, t := range f.toDo {
		if t.key == key {
			f.comment(depth, "TODO: "+t.text)
		}
	}
}

func (f *file) keys(depth int, values map[string]any) {
	for _, key := range sortedKeys(values) {
		f.line(depth, "%s: %s", key, block(values[key]))
	}
}

func (f *file) shopSection() {
	provider := f.driver.Env.Profile.Name
	f.line(0, "\nshop:")
	f.line(1, "url: %s", block(inert(f.ShopURL)))
	f.line(1, "providers: [%s]", provider)
	f.marks(1, "notificationUrls")
	if f.notificationURL != "" {
		f.line(1, "notificationUrls: %s", flow(map[string]string{provider: inert(f.notificationURL)}))
	} else if notificationKeys(provider) != nil {
		f.line(1, "# notificationUrls: {%s: /your/callback/route}", provider)
	}
	f.marks(1, "shop")
	f.keys(1, f.Shop)
}

func (d *drafter) readsAsStaff() bool { return d.read != nil && d.read.step.As == staff }

func (d *drafter) usedVariables() []string {
	steps := d.start.steps
	if d.read != nil {
		steps = append(slices.Clip(steps), &step{Step: d.read.step})
	}
	if d.readsAsStaff() {
		steps = slices.Concat(steps, d.login.steps)
	}
	return slices.DeleteFunc(sortedKeys(d.variables), func(name string) bool {
		return !slices.ContainsFunc(steps, func(st *step) bool { return strings.Contains(templates(st.Step), "${"+name+"}") })
	})
}

func (f *file) session() {
	if !f.readsAsStaff() {
		return
	}
	f.line(0, "\nsessions:")
	f.line(1, "%s:", staff)
	f.line(2, "login:")
	f.steps(3, f.login.steps)
	// As the session's, these headers are kept out of the reports.
	if len(f.read.step.Header) > 0 {
		f.value(2, "headers", f.read.step.Header)
	}
}

func (f *file) startHook() {
	f.comment(1, "Places an order as the recording did, up to the link to the provider.")
	f.marks(1, "start")
	f.line(1, "start:")
	f.steps(2, f.start.steps)
	if f.last == nil {
		f.line(2, `- set: {redirectUrl: ""} # Extract this from the answer that has the link.`)
	}
	if f.renamed == "" {
		f.line(2, `- set: {id: "{{reference}}"} # No answer showed the order's number. This only names the order in reports.`)
	}
}

func (f *file) readHook() {
	f.line(0, "")
	f.comment(1, "Reads the order from the shop's own records.")
	if f.read != nil && len(f.read.counts) > 0 {
		f.comment(1, "Each count went from 0 to 1 when an order was paid. Make sure that it would go to 2 if the work were done twice.")
	}
	f.marks(1, "read")
	f.line(1, "read:")
	if f.read == nil {
		f.step(2, shop.Step{Method: "GET", Path: "/your/order/page/{{id}}", Extract: map[string]shop.Source{"status": {CSS: "#status"}}})
		return
	}
	read := f.read.step
	read.Extract = maps.Clone(f.read.counts)
	read.Extract["status"] = f.read.status
	if f.readsAsStaff() {
		read.Header = nil
	}
	f.step(2, read)
}

func (f *file) statuses() {
	f.line(0, "")
	f.comment(0, "The shop's status words, and what each means: pending, paid or failed. A run names any that is missing.")
	f.marks(0, "statuses")
	f.line(0, "statuses:")
	if f.read == nil {
		return
	}
	for _, w := range f.read.words {
		f.line(1, "%s: %s # %s", scalar(w.text), w.means, w.seen)
	}
}

// steps leaves out the values that nothing takes.
func (f *file) steps(depth int, steps []*step) {
	for i, st := range steps {
		wanted := st.Step
		wanted.Extract = maps.Clone(st.Extract)
		maps.DeleteFunc(wanted.Extract, func(name string, _ shop.Source) bool { return !f.isWanted(name, steps[i+1:]) })
		f.step(depth, wanted)
	}
}

func (f *file) step(depth int, s shop.Step) {
	if s.Submit != "" {
		f.line(depth, "- submit: %s", scalar(s.Submit))
	} else {
		f.line(depth, "- %s: %s", strings.ToLower(s.Method), f.rename(block(s.Path)))
	}
	depth++
	if s.As != "" {
		f.line(depth, "as: %s", s.As)
	}
	if len(s.Header) > 0 {
		f.value(depth, "headers", s.Header)
	}
	if len(s.Form) > 0 {
		f.value(depth, "form", s.Form)
	}
	if s.JSON != nil {
		f.value(depth, "json", s.JSON)
	}
	if len(s.Extract) > 0 {
		f.line(depth, "extract:")
	}
	for _, name := range sortedKeys(s.Extract) {
		source := sourceText(s.Extract[name])
		if name == f.renamed {
			name = "id"
		}
		f.line(depth+1, "%s: %s", name, source)
	}
}

func (d *drafter) rename(text string) string {
	if d.renamed == "" {
		return text
	}
	return strings.NewReplacer("{{"+d.renamed+"}}", "{{id}}", "{{"+d.renamed+"|", "{{id|").Replace(text)
}

// value writes an object on one line if it fits, and else a line for each key.
func (f *file) value(depth int, key string, value any) {
	object, isObject := asObject(value)
	if text := f.rename(key + ": " + flow(value)); !isObject || len(object) == 0 || 2*depth+len(text) <= lineWidth {
		f.line(depth, "%s", text)
		return
	}
	f.line(depth, "%s:", f.rename(key))
	for _, name := range sortedKeys(object) {
		f.value(depth+1, scalar(name), object[name])
	}
}

func asObject(value any) (map[string]any, bool) {
	texts, ok := value.(map[string]string)
	if !ok {
		object, ok := value.(map[string]any)
		return object, ok
	}
	object := map[string]any{}
	for key, text := range texts {
		object[key] = text
	}
	return object, true
}

func sourceText(s shop.Source) string {
	var parts []string
	for _, f := range []field{{"json", s.JSON}, {"header", s.Header}, {"cookie", s.Cookie}, {"css", s.CSS}, {"attr", s.Attr}, {"regex", s.Regex}} {
		if f.value != "" {
			parts = append(parts, f.name+": "+scalar(f.value))
		}
	}
	if s.Default != nil {
		parts = append(parts, "default: "+scalar(*s.Default))
	}
	if s.Count {
		parts = append(parts, "count: true")
	}
	if s.Decimal {
		parts = append(parts, "decimal: true")
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// block writes a value that stands alone on its line, where a URL needs no quotes.
func block(value any) string {
	if text, ok := value.(string); ok && (plainPath.MatchString(text) || text == "/") {
		return text
	}
	return flow(value)
}

func flow(value any) string {
	var parts []string
	if object, ok := asObject(value); ok {
		for _, key := range sortedKeys(object) {
			parts = append(parts, scalar(key)+": "+flow(object[key]))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	switch value := value.(type) {
	case nil:
		return "null"
	case string:
		return scalar(value)
	case []string:
		for _, item := range value {
			parts = append(parts, scalar(item))
		}
	case []any:
		for _, item := range value {
			parts = append(parts, flow(item))
		}
	default:
		return fmt.Sprint(value)
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// scalar writes a text so that it stays one. YAML knows all of Go's escapes.
func scalar(text string) string {
	unprintable := strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
	switch {
	case plainScalar.MatchString(text) && !notText.MatchString(text):
		return text
	case strings.ContainsAny(text, `"\`) && !unprintable:
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return strconv.Quote(text)
}
