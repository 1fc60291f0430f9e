package tour

import (
	"cmp"
	"html/template"
	"net/url"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sim/ui"
)

// pageData is what the template draws.
type pageData struct {
	Stories []story
	Story   story // has no ID until the page's script has opened a run
	Broken  bool

	Frame, Order, Payment string
	Action                action
	Slide                 slide
	Shown, Total          int
	Present               int // the slide of the latest event; only the ending comes after it
	Ended                 bool
	Actors, Diagram       template.HTML
	Parcels               []bool // whether each was paid for
}

// show draws a run up to the slide in ?shown, or else to the present. The frame's page comes in ?page.
func (t *tour) show(r *ui.Request) (ui.View, error) {
	page := &pageData{Stories: stories(), Slide: slide{Caption: noStory().Opening}}
	view := ui.View{
		Page: "tour", Title: "Demo", Data: page, Bare: true, HasFrame: true,
		Styles: []string{ui.DiagramStyles, "show/tour.css"}, Scripts: []string{"show/tour.js"},
	}
	run := t.find(r.Account.Name)
	if run == nil {
		view.Still = true
		return view, nil
	}
	run.acting.Lock()
	s, err := t.read(r.Context(), run)
	run.acting.Unlock()
	if err != nil {
		return view, err
	}
	page.Story = run.story
	page.Broken = s.Broken
	page.Order = s.Order.ID
	page.Payment = s.Payment.ID
	page.Frame = run.address(run.story.Page)
	if s.Order.ID != "" {
		page.Frame = run.address(s.orderPage())
	}
	page.Action = nextAction(run.story, s, r.Value("page"))
	if page.Action.Open != "" {
		page.Action.Open = run.address(page.Action.Open)
	}
	slides := narrate(run.story, s)
	if r.Value("over") != "" && s.Order.ID == "" {
		slides[0].Caption = "That story is over: the sandbox was restarted, or newer stories took its place. Pick one above."
	}
	page.Present = len(slides)
	over := page.Action == action{} && s.Order.ID != ""
	if over {
		slides = append(slides, ending(run.story, s))
	}
	shown, _ := strconv.Atoi(r.Value("shown")) // anything else means the present
	page.draw(s, slides, cmp.Or(shown, page.Present))
	page.Ended = over && page.Shown == page.Total
	return view, nil
}

// address returns the URL of one of the shop's pages. An absolute URL stays as it is.
func (r *run) address(page string) string {
	if u, err := url.Parse(page); err == nil && u.IsAbs() {
		return page
	}
	return ui.Root + strings.TrimPrefix(shopPath, "/") + r.account + "/" + page
}

func (page *pageData) draw(s snapshot, slides []slide, shown int) {
	page.Total = len(slides)
	page.Shown = max(1, min(shown, page.Total))
	page.Slide = slides[page.Shown-1]
	sequence := diagram.Sequence{Title: "What has happened so far", Actors: []string{"Shopper", "Shop", s.Provider}}
	page.Actors = ui.Sequence(sequence)
	for i, slide := range slides[:page.Shown] {
		for _, step := range slide.Steps {
			// An ending has no steps of its own, and sums up those before it.
			step.Current = i == page.Shown-1 || i == page.Shown-2 && page.Slide.Steps == nil
			sequence.Steps = append(sequence.Steps, step)
		}
	}
	page.Diagram = ui.Sequence(sequence)
	for i := range page.Slide.Parcels {
		page.Parcels = append(page.Parcels, i < s.paid())
	}
}

func (t *tour) start(r *ui.Request) (ui.Result, error) {
	story, err := findStory(r.Value("story"))
	if err != nil {
		return ui.Result{}, err
	}
	run, err := t.open(story, t.site.UI.Gateway.BaseURL(r.Request), r.Value("broken") != "")
	if err != nil {
		return ui.Result{}, err
	}
	return ui.Result{Go: "../" + run.account + "/" + pagePath}, nil
}

func (t *tour) onRun(submit func(*ui.Request, *run) error) func(*ui.Request) (ui.Result, error) {
	return func(r *ui.Request) (ui.Result, error) {
		run := t.find(r.Account.Name)
		if run == nil {
			return ui.Result{}, model.NotFound("this story is over: pick one to start again")
		}
		run.acting.Lock()
		defer run.acting.Unlock()
		return ui.Result{}, submit(r, run)
	}
}

func (*tour) switchBug(r *ui.Request, run *run) error {
	return run.setBroken(r.Value("broken") != "")
}

// providerAction performs the provider's next action, if it has one.
func (t *tour) providerAction(r *ui.Request, run *run) error {
	s, err := t.read(r.Context(), run)
	if err != nil {
		return err
	}
	return t.actAsProvider(r.Context(), run, s, nextAction(run.story, s, r.Value("page")).ByProvider)
}
