<?php

declare(strict_types=1);

namespace Shop;

enum Product: string
{
    case Phone = 'phone';
    case Club = 'club';
    case StoreSale = 'store sale';

    // In cents, with VAT. The club's price must equal that of the plan in LinkPay's portal.
    public const PHONE_PRICE = 32900;
    public const DELIVERY_FEE = 495;
    public const CLUB_PRICE = 999;
}
