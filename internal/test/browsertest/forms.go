package browsertest

import "fmt"

// These work the forms of the page kit, by the keyboard alone.

// named is the selector of a form's field.
func named(name string) string { return "[name=" + quoted(name) + "]" }

// Enter tabs to fields and types over what they hold, given name and text pairs.
// In a select, the text picks the option that starts with it.
func (b *Browser) Enter(pairs ...string) {
	b.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		b.TabTo(named(pairs[i]))
		if b.Eval(`(e => (e.select?.(), !!e.select && !!e.value))(document.activeElement)`) == "true" {
			b.Press("\b")
		}
		b.Press(pairs[i+1])
	}
}

// Toggle tabs to checkboxes, by their names, and presses the space bar.
func (b *Browser) Toggle(names ...string) {
	b.t.Helper()
	for _, name := range names {
		b.TabTo(named(name))
		b.Press(" ")
	}
}

// Activate tabs to a link or a button and presses Enter. It says yes to a question.
func (b *Browser) Activate(selector string) {
	b.t.Helper()
	b.Until(`!document.querySelector("[aria-busy]")`)
	b.TabTo(selector)
	b.Eval(`window.confirm = () => true, document.getElementById("flash").textContent = ""`)
	b.Press("\r")
}

// Send activates a form's button, and waits for the page to say that it worked.
func (b *Browser) Send(button, flash string) {
	b.t.Helper()
	b.Activate(button)
	b.See("#flash", flash)
}

// SendRefused activates a form's button, and waits for the cause to stand
// beside a field, which then has the focus.
func (b *Browser) SendRefused(button, name, cause string) {
	b.t.Helper()
	b.Activate(button)
	b.See(fmt.Sprintf(".field:has(%s[aria-invalid]:focus) > .form-error", named(name)), cause)
}
