package models

import "github.com/shopspring/decimal"

// DefaultSettings are the settings of a new installation.
func DefaultSettings() Settings {
	return Settings{
		MinimumOrders:   3,
		CountedStatuses: []string{StatusCompleted, StatusRefunded},
		Understanding: UnderstandingSettings{
			Statuses: []StatusMeaning{}, CompletesOrders: AnswerAutomatic, DispatchDays: 3, StoreCredit: []string{},
			DetectImports: true, CountMisdated: true,
			PlaceholderCustomers: []string{}, PersonalCustomers: []string{},
			SharedValues: []string{}, PersonalValues: []string{},
			SharedNetworks: []string{}, PersonalNetworks: []string{},
		},
		ExchangeRates: []ExchangeRate{},
		Segments:      SegmentSettings{VIP: 90, Trusted: 70, Normal: 50, Caution: 30, Risk: 10},
		Modules: ModuleSettings{
			Returns: true, Orders: true, Coupons: true, Categories: true, LinkedAccounts: true,
			Shipping: true, Chargebacks: true, CardTesting: true, Loyalty: true,
		},
		Returns: ReturnSettings{
			ElevatedRate: 25, HighRate: 40, CriticalRate: 60,
			IgnoredReasons:  []string{},
			HighRefundValue: decimal.NewFromInt(1000), CriticalRefundValue: decimal.NewFromInt(2000),
			ExcellentOrders: 5, ExcellentRate: 5,
			WardrobingOrders: 3, WardrobingFullPercent: 90,
			FrequentRefunds: 10,
			Unusualness:     Bands{30, 40, 50},
		},
		Worth:        WorthSettings{MarginPercent: 40, CostPerReturn: decimal.NewFromInt(10)},
		ReturnAdvice: ReturnAdviceSettings{InspectValue: decimal.NewFromInt(250), LateDays: 30},
		Orders: OrderSettings{
			CleanOrders:   Bands{3, 5, 10},
			NetValue:      decimal.NewFromInt(1000),
			Cancellations: 3, CancellationRate: 30, HighCancellationRate: 50,
			RefusedParcels: Bands{1, 2, 3}, RefusedRate: 20,
		},
		Coupons: CouponSettings{RefundedOrders: Bands{1, 2, 3}, UsageOrders: 5, UsagePercent: 80, LegitimateOrders: 3},
		Categories: CategorySettings{
			Weights: []CategoryWeight{
				{"electronics", 1.5}, {"jewelry", 1.5}, {"clothing", 1}, {"accessories", 1},
				{"home-garden", 0.8}, {"food-grocery", 0.5},
			},
			DefaultWeight: 1, MinimumOrders: 3, Rate: 50, HeavyWeight: 1.5, HeavyRate: 30, Cap: 40,
		},
		Links: LinkSettings{
			CommonAbove: 50, CommonIPAbove: 10, Accounts: Bands{1, 3, 5}, HighRiskPenalty: 5, BlockedPenalty: 10,
		},
		Shipping: ShippingSettings{
			DiversityPercent:  Bands{30, 50, 80},
			MismatchCountries: 3, MismatchOrders: 2, MismatchPercent: 50,
			VelocityDays: 30, VelocityAddresses: 3, HighVelocityAddresses: 5,
			TrendOrders: 20, TrendPercent: 50,
			Cap: 50,
		},
		Chargebacks: ChargebackSettings{Lost: Bands{1, 2, 3}, RateOrders: 5, Rate: 10, CleanOrders: 10},
		Loyalty:     LoyaltySettings{Days: Bands{90, 180, 365}},
		ReturnRisk: ReturnRiskSettings{
			Elevated: 30, High: 60, SerialReturner: 80, TransitDays: 3, QuickDays: 3,
			NoReasons:      []string{"changed my mind", "Order fully refunded."},
			NewAccountDays: 30, NewAccountRefund: decimal.NewFromInt(150),
		},
		Bracketing: BracketingSettings{
			ExcludedCategories: []string{}, ConfirmedOrders: 3, ConfirmedPercent: 80, ConfirmedDays: 5,
		},
		Screening: ScreeningSettings{
			Enabled: true, Recipients: []string{}, MinimumValue: decimal.NewFromInt(25), ReturnRisk: 60,
			NewAccountDays: 30, NewAccountValue: decimal.NewFromInt(150), SpikeFactor: 3, SpikeOrders: 2,
			BracketingPercent: 70, VelocityOrders: 3, VelocityHours: 48,
			HoldMinimumValue: decimal.NewFromInt(50), HoldReturnRisk: 80,
		},
		Reminders: ReminderSettings{WaitingHours: 24, LapseWarningHours: 48, AuthorisationDays: 7},
		Disputes:  DisputeSettings{WarningRatio: 0.5, CriticalRatio: 0.9},
		Reports: ReportSettings{
			Recipients: []string{}, Daily: "0 7 * * *", Weekly: "0 7 * * 1", Monthly: "0 7 1 * *",
		},
		Retention: RetentionSettings{
			EvaluationDays: 30, DeliveryDays: 30, ReportDays: 730, AuditDays: 1825, EvaluationsPerRule: 100_000,
			RefusalDays: 30,
		},
		CardTesting: CardTestingSettings{
			Declines: 3, Attempts: 10, WindowSeconds: 60, SlowDeclines: 6, SlowWindowSeconds: 600,
			LockoutSeconds: 90, IPFactor: 3, TaintHours: 24, BypassOrders: 5,
			BypassDeclines: 10, TaintDays: 30, AttackDeclines: 8,
		},
		Checkout: CheckoutSettings{Enforce: true, HiddenGateways: []HiddenGateway{}},
	}
}
