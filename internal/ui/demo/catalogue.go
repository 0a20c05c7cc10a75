package demo

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

type ware struct {
	name  string
	cents int64
}

var departments = []struct {
	slug, name string
	sized      bool
	wares      []ware
}{
	{"clothing", "Clothing", true, []ware{{"Linen shirt", 5800}, {"Merino jumper", 8900}, {"Rain jacket", 12900}, {"Canvas trousers", 7400}, {"Organic tee", 2600}}},
	{"evening-wear", "Evening wear", true, []ware{{"Silk evening dress", 38500}, {"Wool dinner jacket", 42000}}},
	{"accessories", "Accessories", false, []ware{{"Leather belt", 4200}, {"Wool scarf", 3600}, {"Day pack", 6800}, {"Card wallet", 2900}}},
	{"electronics", "Electronics", false, []ware{{"Wireless earbuds", 11900}, {"Travel speaker", 7900}, {"Instant camera", 14900}}},
	{"jewelry", "Jewelry", false, []ware{{"Silver pendant", 9500}, {"Gold hoops", 16500}}},
	{"home-garden", "Home & Garden", false, []ware{{"Stoneware mug", 1800}, {"Beeswax candle", 2200}, {"Linen throw", 8400}, {"Pruning shears", 3400}}},
	{"food-grocery", "Food & Grocery", false, []ware{{"Coffee beans", 1650}, {"Wildflower honey", 1200}, {"Olive oil", 2400}}},
}

var (
	everyday = []string{"clothing", "clothing", "accessories", "accessories", "home-garden", "home-garden", "food-grocery", "electronics", "jewelry"}
	sizes    = []string{"s", "m", "l"}
)

// product is the lines by which one product can be ordered: one for each size, or a single one.
type product []mockshop.Line

func (s *story) stock(w *mockshop.Writer) {
	w.SetOption("blogname", "Larch & Linden")
	w.SetOption("home", "https://shop.example.com")
	w.SetOption("timezone_string", "America/Chicago")
	for _, department := range departments {
		category := w.AddCategory(department.slug, department.name, 0)
		for _, ware := range department.wares {
			line := mockshop.Line{Product: w.AddProduct(ware.name, category), Name: ware.name, Quantity: 1, Cents: ware.cents}
			lines := product{line}
			if department.sized {
				lines = nil
				for _, size := range sizes {
					line.Size, line.Name = size, ware.name+" - "+strings.ToUpper(size)
					line.Variation = w.AddVariation(line.Product, line.Name)
					lines = append(lines, line)
				}
			}
			s.shelves[department.slug] = append(s.shelves[department.slug], lines)
		}
	}
}

// from picks one thing from a department.
func (s *story) from(department string) []mockshop.Line {
	return []mockshop.Line{pick(s, pick(s, s.shelves[department]))}
}

// basket picks what an ordinary order holds: one to three different things.
func (s *story) basket() (lines []mockshop.Line) {
	for _, i := range s.random.Perm(len(everyday))[:pick(s, []int{1, 1, 1, 2, 2, 3})] {
		line := s.from(everyday[i])[0]
		if len(lines) == 0 || (line.Product != lines[0].Product && line.Product != lines[len(lines)-1].Product) {
			lines = append(lines, line)
		}
	}
	return lines
}
