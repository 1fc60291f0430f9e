package userfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"
)

const (
	maxFile   = 16 << 20
	maxDepth  = 64
	maxValues = 1_000_000 // aliases can multiply a small file
)

// Read parses a YAML or JSON file, whatever its name ends in.
func Read(path string) (*Value, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Read for a file's bytes. The name is for errors.
func Parse(name string, data []byte) (*Value, error) {
	if len(data) > maxFile {
		return nil, fmt.Errorf("%s is over the limit of %d MiB", name, maxFile>>20)
	}
	text, err := Text(name, data)
	if err != nil {
		return nil, err
	}
	root := &Value{file: name, line: 1}
	// YAML parsers refuse some JSON, such as an escaped emoji or a leading tab.
	if json.Valid([]byte(text)) {
		return root, new(builder).fill(root, jsonNode(text), 0)
	}
	node, err := yamlNode(name, text)
	if err != nil || node == nil {
		return root, err
	}
	return root, new(builder).fill(root, node, 0)
}

// yamlNode returns the file's one document, or nil if it has none.
func yamlNode(name, text string) (found *yaml.Node, err error) {
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return found, nil
		case err != nil:
			return nil, syntaxError(name, text, err)
		case len(document.Content) == 0 || document.Content[0].ShortTag() == "!!null":
		case found != nil:
			return nil, fmt.Errorf("%s, line %d: a second document starts here; the file must hold one", name, document.Line)
		default:
			found = document.Content[0]
		}
	}
}

func syntaxError(name, text string, err error) error {
	failure, ok := errors.AsType[*yaml.LoadError](err)
	if !ok {
		return fmt.Errorf("%s is not valid YAML or JSON: %w", name, err)
	}
	lines := strings.Split(text, "\n")
	line, advice := min(failure.Mark.Line, len(lines)), ""
	if line == 0 {
		line = 1 + strings.Count(text[:min(failure.Mark.Index, len(text))], "\n")
	}
	if start := failure.ContextMark.Line; start > 0 && start < line {
		advice = fmt.Sprintf(", in what starts on line %d", start)
	}
	// A parser often notices one line late.
	suspect := strings.Join(lines[max(0, line-2):line], "\n")
	for _, usual := range []struct{ pattern, advice string }{
		{`(?m)^ *\t`, "indent with spaces, not tabs"},
		{`\x{a0}`, "replace the non-breaking spaces here with plain ones"},
		{"(?m)^```", "remove the Markdown fence"},
		{`(?m)(^|\s)/[/*]`, "a comment starts with #"},
	} {
		if regexp.MustCompile(usual.pattern).MatchString(suspect) {
			advice += "; " + usual.advice
		}
	}
	return fmt.Errorf("%s, line %d: not valid YAML or JSON: %s%s", name, line, failure.Message, advice)
}

// jsonNode gives valid JSON the shape of parsed YAML.
func jsonNode(text string) *yaml.Node {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	line, counted := 1, int64(0)
	var next func() *yaml.Node
	next = func() *yaml.Node {
		token, _ := decoder.Token() // the text is valid
		line += strings.Count(text[counted:decoder.InputOffset()], "\n")
		counted = decoder.InputOffset()
		node := &yaml.Node{Kind: yaml.ScalarNode, Line: line, Tag: "!!str", Value: fmt.Sprint(token)}
		switch token := token.(type) {
		case nil:
			node.Tag = "!!null"
		case string:
			node.Style = yaml.DoubleQuotedStyle
		case json.Delim:
			node.Kind = yaml.SequenceNode
			if token == '{' {
				node.Kind = yaml.MappingNode
			}
			for decoder.More() {
				node.Content = append(node.Content, next())
			}
			_, _ = decoder.Token() // the closing bracket
		}
		return node
	}
	return next()
}

// builder turns nodes into values, and resolves aliases and merge keys.
type builder struct{ values int }

func (b *builder) fill(v *Value, node *yaml.Node, depth int) error {
	b.values++
	if b.values > maxValues || depth > maxDepth {
		return fmt.Errorf("%s, line %d: the file is over the limit of %d levels or %d values", v.file, v.line, maxDepth, maxValues)
	}
	if node.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(node.ShortTag(), "!!") {
		return v.Errorf("text that starts with ! needs quotes")
	}
	switch node.Kind {
	case yaml.AliasNode:
		return b.fill(v, node.Alias, depth+1)
	case yaml.MappingNode:
		return b.fillObject(v, node, depth)
	case yaml.SequenceNode:
		v.kind = list
		for _, item := range node.Content {
			child := v.child("", item.Line)
			if err := b.fill(child, item, depth+1); err != nil {
				return err
			}
			v.children = append(v.children, child)
		}
	default:
		v.text, v.quoted = node.Value, node.Style != 0
		if node.ShortTag() != "!!null" {
			v.kind = scalar
		}
	}
	return nil
}

func (b *builder) fillObject(v *Value, node *yaml.Node, depth int) error {
	v.kind = object
	seen := map[string]int{} // the line of each key
	var merged []*yaml.Node
	for i := 0; i+1 < len(node.Content); i += 2 {
		key, value := node.Content[i], node.Content[i+1]
		child := v.child(key.Value, key.Line)
		switch first, twice := seen[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			return v.Errorf("text that starts with { or [ needs quotes")
		case key.ShortTag() == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.ShortTag() == "!!merge":
			merged = append(merged, value)
		case twice && !cutDigits.MatchString(key.Value): // for the digits after a comma, Members has a better error
			return child.Errorf("this key is on line %d already", first)
		default:
			if err := b.fill(child, value, depth+1); err != nil {
				return err
			}
			seen[key.Value] = key.Line
			v.children = append(v.children, child)
		}
	}
	for _, source := range merged {
		base := &Value{file: v.file, path: v.path, line: source.Line}
		if err := b.fill(base, source, depth+1); err != nil {
			return err
		}
		members, err := base.Members()
		if err != nil {
			return err
		}
		for _, member := range members {
			if _, has := seen[member.key]; !has {
				seen[member.key] = member.line
				v.children = append(v.children, member)
			}
		}
	}
	return nil
}
