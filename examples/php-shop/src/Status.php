<?php

declare(strict_types=1);

namespace Shop;

enum Status: string
{
    case Open = 'open';
    case InReview = 'in review';
    case Dispatched = 'dispatched';
    case Declined = 'declined';
    case Abandoned = 'abandoned';
}
