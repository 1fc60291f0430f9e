openapi: 3.0.3
info:
  title: Inbank Partner API, as the sandbox simulates it
  version: "3.04"
  description: >-
    Written for paysandbox, and not by Inbank. v2 spells keys in snake_case and
    v3 in camelCase. x-role is the name by which a fault aims at an operation in
    either version, and x-guess marks a rule that is the sandbox's own choice.
    What breaks a schema with x-tolerated is accepted with a warning, since the
    guide does not demand it.
servers:
  - url: /
security:
  - apiKey: []
paths:
  /partner/v2/ping:
    get:
      operationId: ping
      x-role: ping
      summary: Check the API key.
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Pong"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/rental/products/{product}/detailed-asset-model:
    get:
      operationId: readConditions
      x-role: conditions
      summary: A model's rental conditions.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Product"}
        - {name: identifierType, in: query, required: true, schema: {type: string, enum: [EAN, MANUFACTURER_PRODUCT_CODE]}}
        - {name: identifier, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Conditions"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/rental/products/{product}/calculations:
    post:
      operationId: calculateRental
      x-role: calculation
      summary: A rental's monthly payment.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Product"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/RentalCalculationRequest"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RentalCalculation"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/pos_sessions:
    post:
      operationId: createSessionV2
      x-role: create
      summary: Start a session.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SessionRequestV2"}
      responses:
        "201":
          description: Created.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SessionCreatedV2"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/pos_sessions/{session}:
    get:
      operationId: readSessionV2
      x-role: status
      summary: Read a session.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Session"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SessionV2"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/contracts/{contract}:
    get:
      operationId: readContractV2
      x-role: contract
      summary: Read a contract.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ContractAnswerV2"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/contracts/{contract}/merchant_approval:
    post:
      operationId: approveContractV2
      x-role: approve
      summary: Approve a signed contract.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/contracts/{contract}/cancel:
    post:
      operationId: cancelContractV2
      x-role: cancel
      summary: Cancel an unsigned or a signed contract.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/calculations:
    post:
      operationId: calculateCreditV2
      x-role: calculation
      summary: A credit's monthly payment.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CreditCalculationRequestV2"}
      responses:
        "201":
          description: Created.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CreditCalculationV2"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/pos-sessions:
    post:
      operationId: createSessionV3
      x-role: create
      summary: Start a session.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SessionRequestV3"}
      responses:
        "201":
          description: Created.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SessionCreatedV3"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/pos-sessions/{session}:
    get:
      operationId: readSessionV3
      x-role: status
      summary: Read a session.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Session"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SessionV3"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/contracts/{contract}:
    get:
      operationId: readContractV3
      x-role: contract
      summary: Read a contract, or with contractTermsDetails=true its assets.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
        - {name: contractTermsDetails, in: query, schema: {type: string, enum: ["true", "false"]}}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ContractAnswerV3"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/contracts/{contract}/merchant-approval:
    post:
      operationId: approveContractV3
      x-role: approve
      summary: Approve a signed contract.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/contracts/{contract}/cancel:
    post:
      operationId: cancelContractV3
      x-role: cancel
      summary: Cancel an unsigned or a signed contract.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/calculations:
    post:
      operationId: calculateCreditV3
      x-role: calculation
      summary: A credit's monthly payment.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CreditCalculationRequestV3"}
      responses:
        "201":
          description: Created.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CreditCalculationV3"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v2/shops/{shop}/products:
    get:
      operationId: readProductV2
      x-role: products
      summary: Read a product.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {name: product_code, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProductAnswerV2"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/products:
    get:
      operationId: readProductsV3
      x-role: products
      summary: Read a product, or list them all.
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {name: productCode, in: query, schema: {type: string}}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProductAnswerV3"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/rental/assets/{asset}/identifiers:
    patch:
      operationId: identifyAsset
      x-role: identifiers
      summary: Send the hero device's identifiers (guide 3.04).
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Asset"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/AssetIdentifiersRequest"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ContractAsset"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/rental/products/{product}/contracts/{contract}/asset-identifiers:
    patch:
      operationId: identifyRental
      x-role: identifiers
      summary: Send the hero device's identifiers (guide 4.01).
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Product"}
        - {$ref: "#/components/parameters/Contract"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/RentalIdentifiersRequest"}
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ContractAsset"}
        default: {$ref: "#/components/responses/Error"}
  /partner/v3/shops/{shop}/rental/products/{product}/contracts/{contract}/activation:
    post:
      operationId: activateRental
      x-role: approve
      summary: Approve a signed rental (guide 4.01).
      parameters:
        - {$ref: "#/components/parameters/Shop"}
        - {$ref: "#/components/parameters/Product"}
        - {$ref: "#/components/parameters/Contract"}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    apiKey: {type: http, scheme: bearer}
  parameters:
    Shop: {name: shop, in: path, required: true, schema: {type: string}, example: a93f1f44-d5dd-4469-bfcc-c1de9e969213}
    Product: {name: product, in: path, required: true, schema: {type: string}, example: smart_rent_product_code}
    Session: {name: session, in: path, required: true, schema: {type: string}}
    Contract: {name: contract, in: path, required: true, schema: {type: string}}
    Asset: {name: asset, in: path, required: true, schema: {type: string}}
  responses:
    Error:
      description: One of four shapes. The header X-Sandbox-Hint says what to mend.
      content:
        application/json:
          schema:
            type: object
            minProperties: 1
            additionalProperties: false
            properties:
              error: {type: array, items: {type: string}}
              message: {oneOf: [{type: string}, {type: array, minItems: 1, items: {type: string}}]}
              errorCode: {type: string}
  schemas:
    Amount:
      title: an amount such as 1499.95, as a number or a string
      anyOf: [{type: number}, {type: string}]
    OptionalAmount:
      title: an amount such as 1499.95, as a number or a string
      anyOf: [{type: number, nullable: true}, {type: string}]
    Text: {type: string, minLength: 1}
    CustomerText:
      x-tolerated: that a customer's details are text of 1 to 255 characters
      type: string
      minLength: 1
      maxLength: 255
    URL:
      x-tolerated: that a URL has at most 2000 characters
      description: Absolute http or https.
      type: string
      maxLength: 2000
    Currency: {type: string, enum: [EUR, PLN, CZK]}
    SessionState: {type: string, enum: [pending, granted, completed, cancelled, declined, expired]}
    ContractState: {type: string, enum: [unsigned, signed, activated, cancelled, terminated]}
    IdentifierType: {type: string, enum: [IMEI, SERIAL_NUMBER]}
    Time: {type: string, format: date-time, nullable: true}
    Pong:
      type: object
      additionalProperties: false
      required: [response]
      properties:
        response: {type: string, enum: [pong]}
    Conditions:
      type: object
      additionalProperties: false
      required: [id, name, periods, identifiers, subscriptionTotalLimits, assetIdentifierTypes, insuranceRequirement, tradeInAvailable, addOnCategories]
      properties:
        id: {type: string}
        name: {type: string}
        periods: {type: array, items: {type: integer}}
        identifiers: {type: array, items: {$ref: "#/components/schemas/Identifier"}}
        subscriptionTotalLimits:
          type: object
          additionalProperties: false
          required: [minNetPrice, maxNetPrice, minGrossPrice, maxGrossPrice]
          properties:
            minNetPrice: {type: number}
            maxNetPrice: {type: number}
            minGrossPrice: {type: number}
            maxGrossPrice: {type: number}
        assetIdentifierTypes: {type: array, items: {$ref: "#/components/schemas/IdentifierType"}}
        insuranceRequirement: {type: string}
        tradeInAvailable: {type: boolean}
        addOnCategories: {type: array, items: {$ref: "#/components/schemas/AddOnCategory"}}
    AddOnCategory:
      type: object
      additionalProperties: false
      required: [categoryCode, minNetPrice, maxNetPrice, minGrossPrice, maxGrossPrice]
      properties:
        categoryCode: {type: string}
        minNetPrice: {type: number}
        maxNetPrice: {type: number}
        minGrossPrice: {type: number}
        maxGrossPrice: {type: number}
    Identifier:
      type: object
      additionalProperties: false
      required: [identifierType, identifier]
      properties:
        identifierType: {type: string}
        identifier: {type: string}
    RentalCalculationRequest:
      type: object
      required: [period, assets]
      properties:
        period: {type: number}
        insuranceUsed: {type: boolean, nullable: true, description: True if left out.}
        assets:
          x-guess: that a calculation has from 1 to 100 assets
          type: array
          minItems: 1
          maxItems: 100
          items: {$ref: "#/components/schemas/AssetRequest"}
        grossTradeInAmount: {$ref: "#/components/schemas/OptionalAmount"}
        grossCampaignDiscount: {$ref: "#/components/schemas/OptionalAmount"}
    AssetRequest:
      x-tolerated: the keys of an asset, which the guide does not give
      type: object
      required: [type, netPrice]
      properties:
        type: {type: string, enum: [MODEL_BASED, CATEGORY_BASED]}
        modelId: {type: string, nullable: true}
        categoryCode: {type: string, nullable: true, enum: [phone, tablet, computer, watch, add_on, copying_fee, shipping_fee, null]}
        modelName: {type: string, nullable: true}
        netPrice: {$ref: "#/components/schemas/Amount"}
        grossPrice: {$ref: "#/components/schemas/OptionalAmount"}
    RentalCalculation:
      type: object
      additionalProperties: false
      required: [period, grossMonthlyPayment, vat, netMonthlyPayment, netTradeInAmount, netMonthlyPaymentTradeInDeduction, totalNetPriceWithTradeInDeduction, totalNetPrice, totalGrossPrice, assets, insuranceRequirement, insuranceUsed]
      properties:
        period: {type: integer}
        grossMonthlyPayment: {type: number}
        vat: {type: number}
        netMonthlyPayment: {type: number}
        netTradeInAmount: {type: number, nullable: true}
        netMonthlyPaymentTradeInDeduction: {type: number, nullable: true}
        totalNetPriceWithTradeInDeduction: {type: number, nullable: true}
        totalNetPrice: {type: number}
        totalGrossPrice: {type: number}
        assets: {type: array, items: {$ref: "#/components/schemas/PricedAsset"}}
        insuranceRequirement: {type: string}
        insuranceUsed: {type: boolean}
    PricedAsset:
      type: object
      additionalProperties: false
      required: [type, modelId, categoryCode, modelName, netPrice, grossPrice, netMonthlyPayment, grossMonthlyPayment]
      properties:
        type: {type: string}
        modelId: {type: string, nullable: true}
        categoryCode: {type: string, nullable: true}
        modelName: {type: string}
        netPrice: {type: number}
        grossPrice: {type: number}
        netMonthlyPayment: {type: number}
        grossMonthlyPayment: {type: number}
    ContractAsset:
      type: object
      additionalProperties: false
      required: [uuid, type, modelId, categoryCode, modelName, netPrice, grossPrice, identifierTypes, identifiers]
      properties:
        uuid: {type: string}
        type: {type: string}
        modelId: {type: string, nullable: true}
        categoryCode: {type: string, nullable: true}
        modelName: {type: string}
        netPrice: {type: number}
        grossPrice: {type: number}
        identifierTypes: {type: array, items: {$ref: "#/components/schemas/IdentifierType"}}
        identifiers: {type: array, items: {$ref: "#/components/schemas/Identifier"}}
    AssetList:
      type: object
      additionalProperties: false
      required: [uuid, customerUuid, productType, referenceNumber, applicationReferenceUuid, status, contractTermsUuid, contractTermsDetails]
      properties:
        uuid: {type: string}
        customerUuid: {type: string}
        productType: {type: string}
        referenceNumber: {type: string}
        applicationReferenceUuid: {type: string}
        status: {$ref: "#/components/schemas/ContractState"}
        contractTermsUuid: {type: string}
        contractTermsDetails:
          type: object
          additionalProperties: false
          required: [period, assets]
          properties:
            period: {type: integer}
            assets: {type: array, items: {$ref: "#/components/schemas/ContractAsset"}}
    AssetIdentifiersRequest:
      x-guess: that a request has from 1 to 100 identifiers
      type: array
      minItems: 1
      maxItems: 100
      items: {$ref: "#/components/schemas/GuessedIdentifier"}
    GuessedIdentifier:
      type: object
      x-tolerated: "the keys of an identifier, which guide 3.04 does not show: the sandbox reads identifierType and identifier"
      required: [identifierType, identifier]
      properties:
        identifierType: {$ref: "#/components/schemas/IdentifierType"}
        identifier: {$ref: "#/components/schemas/DeviceIdentifier"}
    RentalIdentifiersRequest:
      type: object
      required: [assetIdentifiers]
      properties:
        assetIdentifiers:
          x-guess: that a request has from 1 to 100 identifiers
          type: array
          minItems: 1
          maxItems: 100
          items: {$ref: "#/components/schemas/IdentifierRequest"}
    IdentifierRequest:
      type: object
      required: [identifierType, identifier]
      properties:
        identifierType: {$ref: "#/components/schemas/IdentifierType"}
        identifier: {$ref: "#/components/schemas/DeviceIdentifier"}
    DeviceIdentifier: {type: string, title: text that is not blank, pattern: "\\S"}
    SessionRequestV2:
      type: object
      required: [product_code, currency, locale, purchase]
      properties:
        product_code: {$ref: "#/components/schemas/Text"}
        currency: {$ref: "#/components/schemas/Currency"}
        locale: {$ref: "#/components/schemas/Text"}
        total_amount: {description: "For a credit product: an amount such as 1499.95, as a number or a string."}
        valid_until: {type: string, description: A date and time with an offset. By default in 7 days.}
        user_ip: {type: string}
        salesperson_reference: {type: string, x-tolerated: "the type of a key that the guide does not list"}
        partner_urls:
          type: object
          properties:
            return_url: {$ref: "#/components/schemas/URL"}
            cancel_url: {$ref: "#/components/schemas/URL"}
            callback_url: {$ref: "#/components/schemas/URL"}
        purchase:
          type: object
          properties:
            purchase_reference: {type: string, x-tolerated: the keys of purchase}
            description: {type: string, x-tolerated: the keys of purchase}
            merchant:
              x-tolerated: the keys of purchase
              type: object
              required: [merchant_domain_name]
              properties:
                merchant_domain_name: {$ref: "#/components/schemas/Text"}
            items: {type: array, items: {type: object}, x-tolerated: the keys of purchase}
        customer_data:
          type: object
          required: [identity_code, first_name, last_name]
          properties:
            identity_code: {$ref: "#/components/schemas/CustomerText"}
            first_name: {$ref: "#/components/schemas/CustomerText"}
            last_name: {$ref: "#/components/schemas/CustomerText"}
            gender: {type: string, enum: [m, f]}
        customer_contact_data:
          type: object
          required: [email, mobile]
          properties:
            email: {$ref: "#/components/schemas/CustomerText"}
            mobile: {$ref: "#/components/schemas/CustomerText"}
        rental_application_data: {type: object, description: "For a rental: the keys of RentalCalculationRequest, in this version's spelling. Others only warn."}
        integration_info: {description: Anything.}
        additional_data: {description: Anything.}
    SessionCreatedV2:
      type: object
      additionalProperties: false
      required: [uuid, pos_session_uuid, status, redirect_url]
      properties:
        uuid: {type: string}
        pos_session_uuid: {type: string}
        status: {$ref: "#/components/schemas/SessionState"}
        redirect_url: {$ref: "#/components/schemas/URL"}
    SessionV2:
      type: object
      additionalProperties: false
      required: [uuid, product_code, total_amount, currency, status, locale, created_at, valid_until, show_expiration_counter, credit_application_uuid, credit_contract_uuid, customer_uuid, shop_public_name, partner_urls, purchase]
      properties:
        uuid: {type: string}
        product_code: {type: string}
        total_amount: {type: string}
        currency: {$ref: "#/components/schemas/Currency"}
        status: {$ref: "#/components/schemas/SessionState"}
        locale: {type: string}
        created_at: {$ref: "#/components/schemas/Time"}
        valid_until: {$ref: "#/components/schemas/Time"}
        show_expiration_counter: {type: boolean}
        credit_application_uuid: {type: string, nullable: true}
        credit_contract_uuid: {type: string, nullable: true}
        customer_uuid: {type: string, nullable: true}
        shop_public_name: {type: string}
        partner_urls:
          type: object
          additionalProperties: false
          required: [return_url, cancel_url, callback_url]
          properties:
            return_url: {type: string, nullable: true}
            cancel_url: {type: string, nullable: true}
            callback_url: {type: string, nullable: true}
        purchase: {type: object}
        rental_application_data: {type: object}
        customer_data: {type: object}
        customer_contact_data: {type: object}
        user_ip: {type: string}
        salesperson_reference: {description: As it was sent.}
    ContractV2:
      type: object
      additionalProperties: false
      required: [uuid, status, number, product_code, customer_uuid, identification_satisfied, customer_signed, rep_signed, signed_at, partner_approval_at, activated_at, activator_name, terminated_at, termination_reason, payout_account_number]
      properties:
        uuid: {type: string}
        status: {$ref: "#/components/schemas/ContractState"}
        number: {type: string, pattern: "^[0-9]{11}$"}
        product_code: {type: string}
        customer_uuid: {type: string}
        identification_satisfied: {type: boolean}
        customer_signed: {$ref: "#/components/schemas/Time"}
        rep_signed: {$ref: "#/components/schemas/Time"}
        signed_at: {$ref: "#/components/schemas/Time"}
        partner_approval_at: {$ref: "#/components/schemas/Time"}
        activated_at: {$ref: "#/components/schemas/Time"}
        activator_name: {type: string, nullable: true}
        terminated_at: {$ref: "#/components/schemas/Time"}
        termination_reason: {type: string, nullable: true}
        payout_account_number: {type: string}
    ContractAnswerV2:
      oneOf:
        - {$ref: "#/components/schemas/ContractV2"}
        - {type: object, description: For credit products., required: [contract], properties: {contract: {$ref: "#/components/schemas/ContractV2"}}}
    CreditCalculationRequestV2:
      type: object
      required: [product_code, amount, period]
      properties:
        product_code: {$ref: "#/components/schemas/Text"}
        amount: {$ref: "#/components/schemas/Amount"}
        period: {title: a number of months, anyOf: [{type: integer}, {type: string}]}
        payment_day: {type: integer, nullable: true, minimum: 1, maximum: 31}
        down_payment_amount: {$ref: "#/components/schemas/OptionalAmount"}
        currency: {$ref: "#/components/schemas/Currency"}
        response_level: {type: string, enum: [simple, advanced, payment_schedule]}
    CreditCalculationV2:
      type: object
      additionalProperties: false
      required: [product_code, amount, period, payment_day, down_payment_amount, currency, response_level, payment_amount_monthly, interest_rate_annual, credit_cost_rate_annual, total_cost, total_cost_of_credit]
      properties:
        product_code: {type: string}
        amount: {type: string}
        period: {type: integer}
        payment_day: {type: integer}
        down_payment_amount: {type: string}
        currency: {$ref: "#/components/schemas/Currency"}
        response_level: {type: string}
        payment_amount_monthly: {type: string}
        interest_rate_annual: {type: string}
        credit_cost_rate_annual: {type: string}
        total_cost: {type: string}
        total_cost_of_credit: {type: string}
    ProductV2:
      type: object
      additionalProperties: false
      required: [id, uuid, code, name, type, parameters]
      properties:
        id: {type: integer}
        uuid: {type: string}
        code: {type: string}
        name: {type: string}
        type: {type: string}
        parameters:
          type: object
          additionalProperties: false
          required: [contract_activation_requires_partner_approval, period_options]
          properties:
            contract_activation_requires_partner_approval: {type: boolean}
            period_options: {type: array, items: {type: integer}}
            min_amount: {type: string}
            max_amount: {type: string}
            payment_day_options: {type: array, items: {type: integer}}
    ProductAnswerV2:
      type: object
      additionalProperties: false
      required: [product]
      properties:
        product: {$ref: "#/components/schemas/ProductV2"}
    SessionRequestV3:
      type: object
      required: [productCode, currency, locale, purchase]
      properties:
        productCode: {$ref: "#/components/schemas/Text"}
        currency: {$ref: "#/components/schemas/Currency"}
        locale: {$ref: "#/components/schemas/Text"}
        totalAmount: {description: "For a credit product: an amount such as 1499.95, as a number or a string."}
        validUntil: {type: string, description: A date and time with an offset. By default in 7 days.}
        userIp: {type: string}
        salespersonReference: {type: string, x-tolerated: "the type of a key that the guide does not list"}
        partnerUrls:
          type: object
          properties:
            returnUrl: {$ref: "#/components/schemas/URL"}
            cancelUrl: {$ref: "#/components/schemas/URL"}
            callbackUrl: {$ref: "#/components/schemas/URL"}
        purchase:
          type: object
          properties:
            purchaseReference: {type: string, x-tolerated: the keys of purchase}
            description: {type: string, x-tolerated: the keys of purchase}
            merchant:
              x-tolerated: the keys of purchase
              type: object
              required: [merchantDomainName]
              properties:
                merchantDomainName: {$ref: "#/components/schemas/Text"}
            items: {type: array, items: {type: object}, x-tolerated: the keys of purchase}
        customerData:
          type: object
          required: [identityCode, firstName, lastName]
          properties:
            identityCode: {$ref: "#/components/schemas/CustomerText"}
            firstName: {$ref: "#/components/schemas/CustomerText"}
            lastName: {$ref: "#/components/schemas/CustomerText"}
            gender: {type: string, enum: [m, f]}
        customerContactData:
          type: object
          required: [email, mobile]
          properties:
            email: {$ref: "#/components/schemas/CustomerText"}
            mobile: {$ref: "#/components/schemas/CustomerText"}
        rentalApplicationData: {type: object, description: "For a rental: the keys of RentalCalculationRequest, in this version's spelling. Others only warn."}
        integrationInfo: {description: Anything.}
        additionalData: {description: Anything.}
    SessionCreatedV3:
      type: object
      additionalProperties: false
      required: [uuid, status, redirectUrl]
      properties:
        uuid: {type: string}
        status: {$ref: "#/components/schemas/SessionState"}
        redirectUrl: {$ref: "#/components/schemas/URL"}
    SessionV3:
      type: object
      additionalProperties: false
      required: [uuid, productCode, totalAmount, currency, status, locale, createdAt, validUntil, showExpirationCounter, creditApplicationUuid, creditContractUuid, customerUuid, shopPublicName, partnerUrls, purchase]
      properties:
        uuid: {type: string}
        productCode: {type: string}
        totalAmount: {type: number}
        currency: {$ref: "#/components/schemas/Currency"}
        status: {$ref: "#/components/schemas/SessionState"}
        locale: {type: string}
        createdAt: {$ref: "#/components/schemas/Time"}
        validUntil: {$ref: "#/components/schemas/Time"}
        showExpirationCounter: {type: boolean}
        creditApplicationUuid: {type: string, nullable: true}
        creditContractUuid: {type: string, nullable: true}
        customerUuid: {type: string, nullable: true}
        shopPublicName: {type: string}
        partnerUrls:
          type: object
          additionalProperties: false
          required: [returnUrl, cancelUrl, callbackUrl]
          properties:
            returnUrl: {type: string, nullable: true}
            cancelUrl: {type: string, nullable: true}
            callbackUrl: {type: string, nullable: true}
        purchase: {type: object}
        rentalApplicationData: {type: object}
        customerData: {type: object}
        customerContactData: {type: object}
        userIp: {type: string}
        salespersonReference: {description: As it was sent.}
    ContractV3:
      type: object
      additionalProperties: false
      required: [uuid, status, number, productCode, customerUuid, identificationSatisfied, customerSigned, repSigned, signedAt, partnerApprovalAt, activatedAt, activatorName, terminatedAt, terminationReason, payoutBankAccount, repaymentIban, creditApplicationContractReferenceUuid, consolidationLoans, withdrawable, processStatus]
      properties:
        uuid: {type: string}
        status: {$ref: "#/components/schemas/ContractState"}
        number: {type: string, pattern: "^[0-9]{11}$"}
        productCode: {type: string}
        customerUuid: {type: string}
        identificationSatisfied: {type: boolean}
        customerSigned: {$ref: "#/components/schemas/Time"}
        repSigned: {$ref: "#/components/schemas/Time"}
        signedAt: {$ref: "#/components/schemas/Time"}
        partnerApprovalAt: {$ref: "#/components/schemas/Time"}
        activatedAt: {$ref: "#/components/schemas/Time"}
        activatorName: {type: string, nullable: true}
        terminatedAt: {$ref: "#/components/schemas/Time"}
        terminationReason: {type: string, nullable: true}
        payoutBankAccount: {type: string}
        repaymentIban: {type: string}
        creditApplicationContractReferenceUuid: {type: string}
        consolidationLoans: {type: array, items: {type: object}}
        withdrawable: {type: boolean}
        processStatus: {type: string, nullable: true}
    ContractAnswerV3:
      oneOf:
        - {$ref: "#/components/schemas/ContractV3"}
        - {$ref: "#/components/schemas/AssetList"}
    CreditCalculationRequestV3:
      type: object
      required: [productCode, amount, period]
      properties:
        productCode: {$ref: "#/components/schemas/Text"}
        amount: {$ref: "#/components/schemas/Amount"}
        period: {title: a number of months, anyOf: [{type: integer}, {type: string}]}
        paymentDay: {type: integer, nullable: true, minimum: 1, maximum: 31}
        downPaymentAmount: {$ref: "#/components/schemas/OptionalAmount"}
        currency: {$ref: "#/components/schemas/Currency"}
        responseLevel: {type: string, enum: [simple, advanced, payment_schedule]}
    CreditCalculationV3:
      type: object
      additionalProperties: false
      required: [productCode, amount, period, paymentDay, downPaymentAmount, currency, responseLevel, paymentAmountMonthly, interestRateAnnual, creditCostRateAnnual, totalCost, totalCostOfCredit]
      properties:
        productCode: {type: string}
        amount: {type: number}
        period: {type: integer}
        paymentDay: {type: integer}
        downPaymentAmount: {type: number}
        currency: {$ref: "#/components/schemas/Currency"}
        responseLevel: {type: string}
        paymentAmountMonthly: {type: number}
        interestRateAnnual: {type: number}
        creditCostRateAnnual: {type: number}
        totalCost: {type: number}
        totalCostOfCredit: {type: number}
    ProductV3:
      type: object
      additionalProperties: false
      required: [id, uuid, code, name, type, parameters]
      properties:
        id: {type: integer}
        uuid: {type: string}
        code: {type: string}
        name: {type: string}
        type: {type: string}
        parameters:
          type: object
          additionalProperties: false
          required: [contractActivationRequiresPartnerApproval, periodOptions]
          properties:
            contractActivationRequiresPartnerApproval: {type: boolean}
            periodOptions: {type: array, items: {type: integer}}
            minAmount: {type: number}
            maxAmount: {type: number}
            paymentDayOptions: {type: array, items: {type: integer}}
    ProductAnswerV3:
      type: object
      additionalProperties: false
      properties:
        product: {$ref: "#/components/schemas/ProductV3"}
        products: {type: array, items: {$ref: "#/components/schemas/ProductV3"}}
