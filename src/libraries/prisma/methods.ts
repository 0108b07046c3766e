const NAMES = String.raw`find(?:Unique|First)(?:OrThrow)?|findMany|(?:create|update)(?:Many(?:AndReturn)?)?|delete(?:Many)?|upsert|count|aggregate|groupBy`;

/** The methods of a model. */
export const METHODS = new RegExp(`^(?:${NAMES})$`);
export const CALL_OF_METHOD = new RegExp(String.raw`\.\w+\s*\.(?:${NAMES})[(<]`);
