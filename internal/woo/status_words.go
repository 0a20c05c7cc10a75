package woo

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// wording is how a language's note tells of a change of status: what comes before, between and after the two labels.
type wording struct {
	before, between, after string
	// labels are those of the coreStatuses, with | between them.
	labels string
}

var coreStatuses = []string{
	models.StatusPending, models.StatusProcessing, models.StatusOnHold, models.StatusCompleted,
	models.StatusCancelled, models.StatusRefunded, models.StatusFailed,
}

// wordings are from WooCommerce's language packs. A language that has reworded its notes has a row for each wording.
var wordings = []wording{
	{"status changed from ", " to ", "", "Pending payment|Processing|On hold|Completed|Cancelled|Refunded|Failed"},
	{"der Bestellung von ", " auf ", " geändert", "Zahlung ausstehend|In Bearbeitung|In Wartestellung|" +
		"Abgeschlossen|Storniert/Abgebrochen|Rückerstattet|Fehlgeschlagen"},
	{"Bestellstatus von ", " auf ", " geändert", "||Wartend|Fertiggestellt|Storniert|Zurückerstattet|"},
	{"commande modifié de ", " à ", "", "Attente paiement|En cours|En attente|Terminée|Annulée|Remboursée|Échouée"},
	{"pedido cambió de ", " a ", "", "Pendiente de pago|Procesando|En espera|Completado|Cancelado|Reembolsado|Fallido"},
	{"è cambiato da ", " a ", "",
		"In attesa di pagamento|In lavorazione|In sospeso|Completato|Annullato|Rimborsato|Fallito"},
	{"gewijzigd van ", " naar ", "",
		"Wachtend op betaling|In behandeling|In de wacht|Afgerond|Geannuleerd|Terugbetaald|Mislukt"},
	{"pedido alterado de ", " para ", "",
		"Pagamento pendente|Processando|Aguardando|Concluído|Cancelado|Reembolsado|Malsucedido"},
	{"encomenda alterado de ", " para ", "",
		"|Em processamento|Aguarda confirmação de pagamento|Concluída|Cancelada|Reembolsada|Falhada"},
	{"zamówienia zmieniony z ", " na ", "", "Oczekujące na płatność|W trakcie realizacji|" +
		"Wstrzymane (oczekujące na płatność)|Zrealizowane|Anulowane|Zwrócone|Nieudane"},
	{"status ändrad från ", " till ", "",
		"Inväntar betalning|Behandlas|Pausad|Färdigbehandlad|Avbruten|Återbetald|Misslyckad"},
	{"status ændret fra ", " til ", "",
		"Afventer betaling|Behandler|På hold|Gennemført|Annulleret|Tilbagebetalt|Mislykket"},
	{"status endret fra ", " til ", "", "Avventer betaling|Behandler|På vent|Fullført|Kansellert|Refundert|Mislyktes"},
	{"Tilaus vaihdettu ", " -tilasta ", " -tilaan",
		"Odottaa maksua|Käsittelyssä|Jonossa|Valmistunut|Peruttu|Hyvitetty|Epäonnistui"},
	{"заказа изменен с ", " на ", "", "В ожидании оплаты|Обработка|На удержании|Выполнен|Отменен|Возвращён|Не удался"},
	{"замовлення змінений з ", " на ", "",
		"Очікування оплати|В обробці|На утриманні|Виконано|Скасовано|Повернено|Не вдалося"},
	{"παραγγελίας άλλαξε από ", " σε ", "",
		"Εκκρεμεί πληρωμή|Σε επεξεργασία|Σε αναμονή|Ολοκληρωμένη|Ακυρωμένη|Επιστροφή χρημάτων|Αποτυχημένη"},
	{"Sipariş ", " durumundan ", " durumunda geçirildi",
		"Beklemede|Hazırlanıyor|Ödeme bekleniyor|Tamamlandı|İptal Edildi|İade edildi|Başarısız"},
	{"pesanan berubah dari ", " menjadi ", "",
		"Pembayaran tertunda|Sedang diproses|Ditahan|Selesai|Dibatalkan|Dana dikembalikan|Gagal"},
	{"đơn hàng đã được chuyển từ ", " sang ", "",
		"Chờ thanh toán|Đang xử lý|Tạm giữ|Đã hoàn thành|Đã hủy|Đã hoàn lại tiền|Thất bại"},
	{"注文状況を ", " から ", " に変更しました", "支払い待ち|処理中|保留中|完了|キャンセル済み|払い戻し|失敗"},
	{"订单状态由 ", " 变更为 ", "", "待付款|正在处理|保留|已完成|已取消|已退款|失败订单"},
}

// timerNote is what the stock timer writes as it cancels an order, which it does only to a pending one.
const timerNote = "Unpaid order cancelled - time limit reached"

// statusByLabel is keyed by a label's slug. It has all languages, since a note is in that of whoever caused it.
var statusByLabel = func() map[string]string {
	statuses := map[string]string{"canceled": models.StatusCancelled, "pending": models.StatusPending}
	for _, language := range wordings {
		for i, label := range strings.Split(language.labels, "|") {
			if label != "" {
				statuses[slugOf(label)] = coreStatuses[i]
			}
		}
	}
	return statuses
}()

func slugOf(label string) string { return strings.Join(strings.Fields(strings.ToLower(label)), "-") }
